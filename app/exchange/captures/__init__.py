"""Recordings of a link: pcap, hex dumps and candump logs."""
