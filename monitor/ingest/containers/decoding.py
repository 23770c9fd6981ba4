"""Turn bytes into text. An encoding that is inferred is reported, and one that is unclear is asked for."""

import codecs
import re
from contextlib import suppress

from charset_normalizer import from_bytes

from monitor.chainage import name_key
from monitor.ingest.context import Context
from monitor.ingest.outcomes import Question
from monitor.phrases import say

# In UTF-16 every other byte of Latin text is zero, and other encodings have no zero bytes.
UTF16_SAMPLE_BYTES = 4000
UTF16_ZERO_SHARE = 0.1  # of all bytes; it is 0.5 in Latin text, and less among Chinese headings
UTF16_SIDE_RATIO = 3  # in a binary file the zeros stand at odd and even places alike
# Only the start of a large file is searched, for speed.
SAMPLE_LINES, SAMPLE_BYTES = 100_000, 1_000_000
HEADINGS_WITHIN_BYTES = 20_000
CHAOS_SAMPLE_BYTES = 50_000
MIN_CHAOS_LEAD = 0.03  # in charset-normalizer's measure, which is 0 for clean text and 0.2 for garbage

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_USUAL_ENCODINGS = ("utf-8", "gb18030", "cp932", "cp949", "cp1252")
# Words that a wrong code page does not produce by chance.
_TUNNEL_WORDS = {
    "gb18030": "日期|时间|断面|里程|桩号|测点|拱顶|沉降|下沉|收敛|位移|累计|高程|掌子面|备注|台阶|隧道",
    "cp932": "日時|日付|断面|測点|測線|天端|沈下|変位|内空|切羽|累計|標高|備考|計測|トンネル|支保",
}
# The first and the second byte of the signs and everyday characters. Those of cp949 include no Hanja.
_EVERYDAY_BYTES = {
    "gb18030": (range(0xA1, 0xD8), range(0xA1, 0x100)),
    "cp949": (range(0xA1, 0xC9), range(0xA1, 0x100)),
    "cp932": (range(0x81, 0x99), range(0x100)),
}
_EVERYDAY_WESTERN = re.compile(r"[À-ÖØ-öø-ÿŒœŠšŽž°±µ²³§€£‘’“”–—…\u00a0×]{1,3}")
# charset-normalizer tells these apart well. It cannot tell the Latin code pages apart on a few headings.
_EAST_ASIAN = ["gb18030", "cp932", "cp949"]
_NOT_LATIN = [*_EAST_ASIAN, "big5", "cp1251", "cp1253"]


def decode_text(content: bytes, context: Context) -> str:
    """Return a file's text, by its byte order mark, or the profile's encoding, or the one that it shows."""
    marked = next((name for mark, name in _BYTE_ORDER_MARKS if content.startswith(mark)), None)
    encoding = marked or context.profile.encoding or _infer_encoding(content, context)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        row = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise context.refusal(
            say("the text is not valid {encoding}. Save the file again as UTF-8.", encoding=encoding), row=row
        ) from None
    text = text.rstrip("\x1a")  # the end mark of old instruments
    if control := re.search("[\x00-\x08]", text):
        row = text.count("\n", 0, control.start()) + 1
        raise context.refusal(
            say("this is not text, a workbook or an instrument file, or it is damaged."), row=row
        )
    context.batch.record_assumption(
        "", say("The text is {encoding}.", encoding=encoding.removesuffix("-sig"))
    )
    return text


def _infer_encoding(content: bytes, context: Context) -> str:
    """Return the encoding of a file that has no byte order mark, trying the surest evidence first."""
    if utf16 := _utf16_by_zero_bytes(content):
        return utf16
    if content.isascii() or 0 in content[:UTF16_SAMPLE_BYTES]:
        return "utf-8"
    sample, texts = _non_ascii_lines(content), {}
    for encoding in _USUAL_ENCODINGS:
        with suppress(UnicodeDecodeError):
            texts[encoding] = sample.decode(encoding)
    if "utf-8" in texts or re.search(_TUNNEL_WORDS["gb18030"], sample.decode("utf-8", "replace")):
        return "utf-8"
    if remembered := _encoding_of_remembered_layout(content, context):
        return remembered
    likely = [name for name, words in _TUNNEL_WORDS.items() if re.search(words, texts.get(name, ""))]
    if len(likely) == 1:
        return likely[0]
    likely = likely or [name for name, text in texts.items() if _has_only_everyday_characters(name, text)]
    if len(likely) != 1 and "cp1252" not in likely:
        likely = _least_chaotic(sample, likely or _NOT_LATIN) or likely
    if len(likely) != 1:
        raise context.unclear(_which_encoding(content, likely))
    _warn_of_inferred(likely[0], sample, context)
    return likely[0]


def _utf16_by_zero_bytes(content: bytes) -> str | None:
    start = content[:UTF16_SAMPLE_BYTES]
    even, odd = start[0::2].count(0), start[1::2].count(0)
    if max(even, odd) / len(start) > UTF16_ZERO_SHARE > UTF16_SIDE_RATIO * min(even, odd) / len(start):
        return "utf-16-be" if even > odd else "utf-16-le"
    return None


def _non_ascii_lines(content: bytes) -> bytes:
    """Return the first whole lines that have a byte beyond ASCII."""
    lines = content.split(b"\n", SAMPLE_LINES)[:SAMPLE_LINES]
    sample = b"\n".join(line for line in lines if not line.isascii())[:SAMPLE_BYTES]
    return (sample if len(sample) < SAMPLE_BYTES else sample[: sample.rfind(b"\n")]) or content


def _encoding_of_remembered_layout(content: bytes, context: Context) -> str | None:
    """Return the encoding of a remembered layout, if the file has all its headings in that encoding."""
    for layout in context.layouts.values():
        if layout.encoding:
            start = name_key(content[:HEADINGS_WITHIN_BYTES].decode(layout.encoding, "replace"))
            if all(name_key(part) in start for heading in layout.headings for part in heading.split(" / ")):
                return layout.encoding
    return None


def _has_only_everyday_characters(encoding: str, text: str) -> bool:
    """Return whether every character beyond ASCII is an everyday one in the encoding's own language."""
    if encoding == "cp1252":
        runs = re.finditer(r"[^\x00-\x7f]+", text)
        return all(_is_western(text[max(run.start() - 1, 0) : run.end() + 1]) for run in runs)
    ranges = _EVERYDAY_BYTES[encoding]
    codes = (character.encode(encoding, "replace") for character in set(text) if not character.isascii())
    return all(len(code) == len(ranges) and code[0] in ranges[0] and code[1] in ranges[1] for code in codes)


def _is_western(piece: str) -> bool:
    """Return whether a run of characters, given with its ASCII neighbours, is a few accents or signs.

    Two accents with no plain letter beside them are the two bytes of a Chinese character.
    """
    run = re.sub(r"[\x00-\x7f]", "", piece)
    return bool(_EVERYDAY_WESTERN.fullmatch(run)) and (len(run) == 1 or bool(re.search("[a-z]", piece)))


def _least_chaotic(sample: bytes, encodings: list[str]) -> list[str]:
    """Return the encodings that give the cleanest text: one, unless others come close."""
    cells = re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", sample[:CHAOS_SAMPLE_BYTES])
    matches = from_bytes(b" ".join(dict.fromkeys(cells)), cp_isolation=encodings)
    least = min((match.chaos for match in matches), default=0)
    return [match.encoding for match in matches if match.chaos < least + MIN_CHAOS_LEAD]


def _which_encoding(content: bytes, likely: list[str]) -> Question:
    """Return the question about the encoding, at the first row where it matters."""
    row = re.split(rb"[\x80-\xff]", content, maxsplit=1)[0].count(b"\n") + 1
    choices = tuple(dict.fromkeys([*(likely or _EAST_ASIAN), "cp1252", "cp1250"]))
    return Question(say("the encoding is unclear."), "", row, "encoding", choices)


def _warn_of_inferred(encoding: str, sample: bytes, context: Context) -> None:
    example = re.search(r"\w*[^\x00-\x7f]\w*", sample.decode(encoding))
    cause = say(
        "the text was read as {encoding}: '{example}'. If that is garbled, choose another encoding.",
        encoding=encoding,
        example=example[0] if example else "",
    )
    context.warn(cause.with_hint(say("Use --encoding.")))
    context.batch.outcome.offered_options.add("encoding")
