"""Where is my model wrong? The question, its words, its tables and its figures."""
