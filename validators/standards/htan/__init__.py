"""The mass spectrometry standard of the Human Tumor Atlas Network."""
