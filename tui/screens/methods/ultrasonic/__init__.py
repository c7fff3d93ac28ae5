"""The key and the page that show an ultrasonic gauge's waveform."""
