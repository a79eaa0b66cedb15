"""One message, as different tools dump it."""

# Its last line reads "12" in a dump's column of text.
DATA = bytes.fromhex("120001050002100300b9556901000182 3132")
ROW, WORDS, TEXT = DATA[:16].hex(" "), DATA[:16].hex(" ", 2), "..........Ui...."
HALVES = f"{DATA[:8].hex(' ')}  {DATA[8:16].hex(' ')}"

FORMS = {
    "bare": DATA.hex(),
    "upper case, with a mark": "\ufeff" + DATA.hex(" ").upper() + "\r\n",
    "colons": DATA.hex(":"),
    "dashes": DATA.hex("-"),
    "no-break spaces": DATA.hex(" ").replace(" ", "\xa0"),
    "one number": "0x" + DATA.hex(),
    "C": "{" + ", ".join(map(hex, DATA)) + "}; /* TS */",
    "escapes": '"' + "".join(f"\\x{byte:02x}" for byte in DATA) + '"',
    "wrapped": f"# a TS\n{DATA[:5].hex()}\n{DATA[5:].hex()}  # the rest",
    "xxd": f"00000000: {WORDS}  {TEXT}\n00000010: 3132{' ' * 37}12\n",
    "hexdump -C": f"00000000  {HALVES}  |{TEXT}|\n00000010  31 32     |12|\n00000012\n",
    "Wireshark": f"0000   {ROW}   {TEXT}\n0010   31 32         12",
    "tcpdump": f"12:00:00.1 IP a.1 > b.2: UDP\n\t0x0000:  {WORDS}  {TEXT}\n\t0x0010:  3132     12",
    "od": f"0000000 {ROW}\n0000020 31 32\n0000022",
    "no text": f"0000  {HALVES}\n0010  31 32",
}
