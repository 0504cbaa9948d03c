"""What the designs are made of: complete rows, residuals, and measures of their errors."""
