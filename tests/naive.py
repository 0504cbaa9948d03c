"""The definitions in plain loops. Slow, obvious, and sharing no code with the package."""

import itertools
import math
import statistics
from fractions import Fraction

KERNELS = {
    "epanechnikov": lambda u: 4 * u * (1 - u),
    "rectangular": lambda u: 1,
    "triangular": lambda u: 1 - abs(2 * u - 1),
    "holder:0.5": lambda u: (1 - abs(2 * u - 1)) / (1 + math.sqrt(abs(2 * u - 1))),
}


def sign(value):
    return int(value > 0) - int(value < 0)


def mid_ranks(values):
    return [sum((other < v) + (other == v) / 2 for other in values) + 0.5 for v in values]


def intervals(x):
    """Every j < k that splits no value of the sorted x."""
    n = len(x)
    return [
        (j, k)
        for j, k in itertools.combinations(range(n), 2)
        if (j == 0 or x[j - 1] < x[j]) and (k == n - 1 or x[k] < x[k + 1])
    ]


def kernel_weights(x, psi, low, high):
    """psi stretched over [low, high]. Fractions keep the positions exact on any design."""
    if low == high:
        return [1.0] * len(x)
    low, high = Fraction(low), Fraction(high)
    return [float(psi((Fraction(value) - low) / (high - low))) for value in x]


def standardized(psi_values, residuals):
    """The numbers that multiply the signs in T."""
    ranks = mid_ranks([abs(r) for r in residuals])
    terms = [w * abs(sign(r)) * R for w, r, R in zip(psi_values, residuals, ranks, strict=True)]
    norm = math.hypot(*terms)
    return [term / norm if norm else 0.0 for term in terms]


def penalty(n, points):
    return math.sqrt(2 * math.log(n / (points - 1)))


class Scan:
    """T_jk and T_n for one sorted sample, under any signs."""

    def __init__(self, x, residuals, psi, family=None):
        self.n = len(x)
        self.signs = [sign(r) for r in residuals]
        self.weights = {
            (j, k): standardized(
                kernel_weights(x[j : k + 1], psi, x[j], x[k]), residuals[j : k + 1]
            )
            for j, k in (intervals(x) if family is None else family)
        }

    def statistics(self, signs=None):
        signs = self.signs if signs is None else signs
        return {
            (j, k): sum(w * s for w, s in zip(weights, signs[j : k + 1], strict=True))
            for (j, k), weights in self.weights.items()
        }

    def scores(self, signs=None):
        return {
            (j, k): abs(T) - penalty(self.n, k - j + 1)
            for (j, k), T in self.statistics(signs).items()
        }

    def maximum(self, signs=None):
        return max(self.scores(signs).values())

    def all_maxima(self):
        """T_n under every pattern of signs on the nonzero residuals."""
        choices = [(-1, 1) if s else (0,) for s in self.signs]
        return [self.maximum(signs) for signs in itertools.product(*choices)]

    def significant(self, threshold):
        """(j, k, direction) of each interval whose score is above the threshold."""
        T = self.statistics()
        return [(*pair, sign(T[pair])) for pair, s in self.scores().items() if s > threshold]


def minimal(found):
    return [
        (j, k, side)
        for j, k, side in found
        if not any(j <= a and b <= k and s == side and (a, b) != (j, k) for a, b, s in found)
    ]


def sign_statistic(psi_values, residuals):
    terms = [w * sign(r) for w, r in zip(psi_values, residuals, strict=True)]
    return sum(terms) / (math.hypot(*terms) or 1)


def gaussian_statistic(psi_values, residuals, sigma):
    total = sum(w * r for w, r in zip(psi_values, residuals, strict=True))
    return total / (sigma * math.hypot(*psi_values) or 1)


def signed_rank_statistic(psi_values, residuals):
    weights = standardized(psi_values, residuals)
    return sum(w * sign(r) for w, r in zip(weights, residuals, strict=True))


def maximum(x, residuals, psi, statistic=signed_rank_statistic, family=None):
    """T_n for any local statistic of the kernel weights and the residuals."""
    return max(
        abs(statistic(kernel_weights(x[j : k + 1], psi, x[j], x[k]), residuals[j : k + 1]))
        - penalty(len(x), k - j + 1)
        for j, k in family or intervals(x)
    )


def leonov(u):
    """Follow the swings one by one: each is two parabolas of curvature 1."""
    q = (3 + math.sqrt(33) - math.sqrt(26 + 6 * math.sqrt(33))) ** 2 / 16
    extremes = [(-q) ** m for m in range(40)]
    lengths = [2 * math.sqrt(abs(a - b)) for a, b in itertools.pairwise(extremes)]
    t = abs(2 * float(u) - 1) * sum(lengths)
    for (a, b), length in zip(itertools.pairwise(extremes), lengths, strict=True):
        if t < length and 0 < u < 1:
            return a - sign(a) * t**2 / 2 if t < length / 2 else b + sign(a) * (length - t) ** 2 / 2
        t -= length
    return 0.0


def rectangles(points, residuals, psi, boxes=None, statistic=signed_rank_statistic):
    """(T, score) of each box (x1 from, to, x2 from, to) with two points or more; all by default."""
    axes = [sorted({point[axis] for point in points}) for axis in (0, 1)]

    def along(axis, low, high, values):
        steps = axes[axis].index(high) - axes[axis].index(low)
        margin = (high - low) / steps / 2 if steps else 0
        return kernel_weights(values, psi, low - margin, high + margin)

    if boxes is None:
        ranges = (itertools.combinations_with_replacement(axis, 2) for axis in axes)
        boxes = [(*one, *two) for one, two in itertools.product(*ranges)]
    found = {}
    for a, b, c, d in boxes:
        inside = [i for i, (x1, x2) in enumerate(points) if a <= x1 <= b and c <= x2 <= d]
        if len(inside) > 1:
            across = along(0, a, b, [points[i][0] for i in inside])
            upwards = along(1, c, d, [points[i][1] for i in inside])
            weights = [v * w for v, w in zip(across, upwards, strict=True)]
            T = statistic(weights, [residuals[i] for i in inside])
            found[a, b, c, d] = T, abs(T) - penalty(len(points), len(inside))
    return found


def capped(residuals):
    """v sign(r) of the combined test, in eighths."""
    sizes = [abs(r) for r in residuals]
    deciles = statistics.quantiles(sizes, n=10, method="inclusive")
    s = max(
        min(deciles[4] / 0.6745, deciles[8] / 1.645), min(filter(None, sizes), default=1) / 1.645
    )
    return [sign(r) * round(8 * min(abs(r) / s, 3)) / 8 for r in residuals]


def capped_sum(_, terms):
    return sum(terms) / math.sqrt(len(terms))


def linked(score, knot, height, slope):
    return height + (score - knot) * (slope if score <= knot else max(slope, 0.7))


def combined_scores(x, residuals, link):
    """(score, direction) of each interval: the higher of the two statistics'."""
    terms, found = capped(residuals), {}
    for (j, k), T in Scan(x, residuals, KERNELS["epanechnikov"]).statistics().items():
        M, cost = capped_sum(None, terms[j : k + 1]), penalty(len(x), k - j + 1)
        own = [(abs(T) - cost, sign(T)), (linked(abs(M) - cost, *link), sign(M))]
        found[j, k] = max(own[: 2 if M else 1])
    return found


def upward_maximum(scan, signs=None):
    """T_n of the one-sided test."""
    pairs = scan.statistics(signs).items()
    return max(max(T, 0) - penalty(scan.n, k - j + 1) for (j, k), T in pairs)


def findings(groups):
    """Of (j, k, direction, count): join two of one direction that share a point, until none do."""
    for a, b in itertools.permutations(groups, 2):
        if a[2] == b[2] and a[0] <= b[0] <= a[1]:
            rest = [one for one in groups if one not in (a, b)]
            return findings([*rest, (a[0], max(a[1], b[1]), a[2], a[3] + b[3])])
    return sorted(groups)


def subject_means(x, residuals, subjects, psi, low, high, centred=False):
    """Each subject's capped mean over the x values from `low` to `high`."""
    values = sorted(set(x))
    padded = [2 * values[0] - values[1], *values, 2 * values[-1] - values[-2]]
    left = (low + padded[values.index(low)]) / 2
    right = (high + padded[values.index(high) + 2]) / 2
    means = {}
    for subject in sorted(set(subjects)):
        own = [i for i in range(len(x)) if subjects[i] == subject and low <= x[i] <= high]
        weights = [1 if low == high else psi((x[i] - left) / (right - left)) for i in own]
        if own:
            means[subject] = sum(w * residuals[i] for w, i in zip(weights, own, strict=True)) / sum(
                weights
            )
    middle = statistics.median(list(means.values())) if centred else 0
    sizes = [abs(w - middle) for w in means.values() if abs(w - middle) > 1e-12]
    limit = 4 * statistics.median(sizes) if sizes else 0
    return {subject: min(max(w - middle, -limit), limit) for subject, w in means.items()}


def flipped_means(means, coins):
    total = math.sqrt(sum(w * w for w in means.values()))
    return sum(coins[subject] * w for subject, w in means.items()) / total if total else 0


def welch_score(means, labels):
    first, second = ([w for s, w in means.items() if labels[s] == side] for side in (-1, 1))
    if min(len(first), len(second)) < min(4, *(list(labels).count(side) for side in (-1, 1))):
        return 0
    a, b = (statistics.variance(own) / len(own) for own in (first, second))
    t = (statistics.fmean(second) - statistics.fmean(first)) / math.sqrt(a + b)
    df = (a + b) ** 2 / (a * a / (len(first) - 1) + b * b / (len(second) - 1))
    return sign(t) * math.sqrt(df * math.log(1 + t * t / df)) * (8 * df + 1) / (8 * df + 3)


def maxima_of_means(x, residuals, subjects, psi, patterns, statistic):
    """T_n under each pattern of coins or labels."""
    values, best = sorted(set(x)), [-math.inf] * len(patterns)
    for low, high in ((a, b) for a in values for b in values if a <= b):
        if (points := sum(low <= own <= high for own in x)) > 1:
            means = subject_means(x, residuals, subjects, psi, low, high, statistic is welch_score)
            handicap = 0.3 * math.sqrt(points / len(x))
            best = [
                max(b, abs(statistic(means, p)) - handicap)
                for b, p in zip(best, patterns, strict=True)
            ]
    return best


def likelihood_root(events, expected, trials=None):
    """T of one set, as the root of twice the log of a ratio of likelihoods."""

    def term(seen, due):
        return seen * math.log(seen / due) if seen else 0.0

    seen, due = sum(events), math.fsum(expected)
    rest = due - seen if trials is None else term(sum(trials) - seen, sum(trials) - due)
    return sign(seen - due) * math.sqrt(2 * max(term(seen, due) + rest, 0))


def largest_of_counts(sets, events, expected, trials=None, side=0):
    """T_n over these lists of points. With a `side`, only that direction counts."""
    scores = []
    for points in sets:
        own = ([values[i] for i in points] for values in (events, expected, trials) if values)
        root = likelihood_root(*own)
        size = max(side * root, 0) if side else abs(root)
        scores.append(size - penalty(len(events), max(len(points), 2)))
    return max(scores)


def ranges_of(values):
    """The points within each range of these values, single ones included."""
    ends = itertools.combinations_with_replacement(sorted(set(values)), 2)
    return [[i for i, v in enumerate(values) if low <= v <= high] for low, high in ends]


def trend_scores(y, lengths=None):
    """The score and Kendall's sum of each window (j, k)."""
    n, found = len(y), {}
    for m in lengths or range(3, n + 1):
        for j in range(n - m + 1):
            total = sum(sign(b - a) for a, b in itertools.combinations(y[j : j + m], 2))
            deviation = math.sqrt(m * (m - 1) * (2 * m + 5) / 18)
            allowance = math.sqrt(2 * math.log(n / (m - 1)))
            found[j, j + m - 1] = abs(total) / deviation - allowance, total
    return found


def jump_scores(y, lengths, rho):
    """The score and the difference of sums of each pair of neighbouring stretches."""
    n, found = len(y), {}
    steps = {t: y[t] - y[t - 1] for t in range(1, n)}
    size = statistics.fmean(map(abs, steps.values()))

    def mean_square(first, last, cut, cap=math.inf):
        squares = [min(steps[t] ** 2, cap**2) for t in range(first + 1, last + 1) if t != cut]
        return statistics.fmean(squares or [0])

    for h in lengths:
        signs = [-1] * h + [1] * h
        pairs = itertools.product(enumerate(signs), repeat=2)
        variance = sum(s * t * rho ** abs(a - b) for (a, s), (b, t) in pairs) / (2 - 2 * rho)
        for cut in range(h, n - h + 1):
            noise = max(
                mean_square(cut - h, cut + h - 1, cut),
                mean_square(max(cut - 16, 0), min(cut + 16, n) - 1, cut, 8 * size),
                mean_square(0, n - 1, cut, 8 * size),
                math.pi / 2 * size**2,
            )
            difference = sum(y[cut : cut + h]) - sum(y[cut - h : cut])
            score = abs(difference) / math.sqrt(noise * variance * (1 + 2 * rho**h))
            found[cut - h, cut + h - 1] = score - math.sqrt(2 * math.log(n / h)), difference
    return found


def least_priced_cuts(times, y, price, shortest):
    """The least misfit plus price of any cutting into levels and lines."""

    def cost(start, end):
        t, values = times[start:end], y[start:end]
        level = sum((value - statistics.fmean(values)) ** 2 for value in values)
        if end - start < min(5, 3 * shortest):
            return level + 2 * price if end - start >= shortest else math.inf
        slope, intercept = statistics.linear_regression(t, values)
        line = sum(
            (value - intercept - slope * at) ** 2 for at, value in zip(t, values, strict=True)
        )
        return min(level, line + price) + 2 * price

    n = len(y)
    return min(
        sum(cost(*ends) for ends in itertools.pairwise([0, *cuts, n]))
        for count in range(n)
        for cuts in itertools.combinations(range(1, n), count)
    )


def set_score(residuals, variances, third_moments, is_studentised, scale, grain):
    """The signed score of one set of rows in a model's check, before its allowance."""
    total, expected = sum(residuals), sum(variances) + grain
    a = sum(third_moments) / (3 * expected**1.5)
    if not is_studentised:
        z = scale * total / math.sqrt(expected)
        return 2 * z / (1 + math.sqrt(max(1 + 2 * a * z, 0))) + a / 2
    mean = total / len(residuals)
    noise = sum((one - mean) ** 2 for one in residuals) + min(len(residuals) * mean**2, expected)
    t = scale * total / math.sqrt(noise)
    return t + a * t**2 + a**2 * t**3 / 3 + a / 2


def best_step_gain(sums, weights, price):
    """The most that any cutting of these bins into steps gains, at a price for each cut."""
    n = len(sums)
    return max(
        sum(sum(sums[a:b]) ** 2 / sum(weights[a:b]) for a, b in itertools.pairwise([0, *cuts, n]))
        - price * count
        for count in range(n)
        for cuts in itertools.combinations(range(1, n), count)
    )
