"""Streamlit hangs up on a widget whose value is too large, so the browser has to refuse it."""

import json
from string import Template

import streamlit as st

_GUARD = Template("""
<p id="paste-refusal" role="alert" style="color: #D55E00; margin: 0"></p>
<script>
if (!window.pasteIsGuarded) {
  window.pasteIsGuarded = true;
  let before = "";
  const refuses = (box, text) => {
    const size = new Blob([text]).size, refused = size > $limit;
    document.getElementById("paste-refusal").textContent = !refused ? "" :
      `That is $${(size / 1e6).toFixed(1)} MB of text, and the limit for pasting is ` +
      `$${$limit / 1e6} MB. Save it as a file, and upload that.`;
    return refused;
  };
  const listen = (name, act) => window.addEventListener(name, (event) => {
    if (event.target.ariaLabel === $label) act(event, event.target);
  }, true);
  listen("focusin", (event, box) => { before = box.value; });
  listen("paste", (event, box) => {
    if (refuses(box, event.clipboardData.getData("text"))) event.preventDefault();
  });
  listen("input", (event, box) => {
    if (box.value === before) return;  // one insertion can raise an event for each of its lines
    if (refuses(box, box.value)) {
      event.stopImmediatePropagation();
      box.value = before;
    }
    before = box.value;
  });
}
</script>
""")


def guard_paste(label: str) -> None:
    """Let the browser refuse too large a text for the box with this label.

    A fifth of the limit is left for the other widgets, which travel in the same message.
    """
    limit = 800_000 * st.get_option("server.maxWidgetStateSize")
    st.html(_GUARD.substitute(limit=limit, label=json.dumps(label)), unsafe_allow_javascript=True)
