"""Results for people: text, Markdown, LaTeX, figures and the HTML report."""
