"""Mend the characters of a text before it is cut into tokens."""

import re

# Python and some shells turn the \n of \nu into a line end. A file's \r has become one too.
_LOST_BACKSLASH = re.compile(
    r"(?=[\a-\r])(?:[\a\b]|\frac|\v(?:ar[a-z]+|ert|phantom)"
    r"|(?:\t(?:au|heta|imes|ilde|ext|frac|ensor|ag)|\n(?:u|abla|onumber|otag)|[\r\n](?:ho|ight)"
    r"|\r(?:m|vert))(?![A-Za-z]))"
)
_CONTROL = re.compile(r"[\a-\r]")


def clean_text(text: str) -> str:
    """Return a text without byte-order marks or DOS's end-of-file mark, with plain line ends."""
    text = text.replace("\ufeff", "").removesuffix("\x1a").replace("\r\n", "\n")
    for line_end in "\r\x85\u2028\u2029":
        text = text.replace(line_end, "\n")
    return text


def lost_backslash(text: str) -> int | None:
    """Return where in the clean text a backslash and a letter have become a control character."""
    for control in _CONTROL.finditer(text):
        if _LOST_BACKSLASH.match(text, control.start()):
            return len(clean_text(text[: control.start()]))
    return None
