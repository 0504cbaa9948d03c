"""x, y and a reference into sorted residuals."""
