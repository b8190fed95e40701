"""Text in, text out. One grammar reads gplmp's, Mathematica's and ginsh's spellings."""
