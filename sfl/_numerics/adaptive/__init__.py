"""The numerical parts of AdaptiveSFLDA. Curves are rows, on sorted distinct times."""
