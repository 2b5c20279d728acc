"""Files of peaks, spectra and durations at stations."""
