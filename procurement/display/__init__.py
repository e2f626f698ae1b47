"""Figures, sliders and examples that the book's chapters share. Not a public interface."""
