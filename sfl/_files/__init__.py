"""Bytes on disk and on the network: decoding, downloading and atomic writing."""
