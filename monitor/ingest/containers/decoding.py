"""Bytes to text."""

import codecs
import re
from contextlib import suppress

from charset_normalizer import from_bytes

from monitor.chainage import name_key
from monitor.ingest.account import Question
from monitor.ingest.context import Context
from monitor.phrases import say

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# Words that a wrong code page does not produce by chance.
_TELLING = {
    "gb18030": "日期|时间|断面|里程|桩号|测点|拱顶|沉降|下沉|收敛|位移|累计|高程|掌子面|备注|台阶|隧道",
    "cp932": "日時|日付|断面|測点|測線|天端|沈下|変位|内空|切羽|累計|標高|備考|計測|トンネル|支保",
}
# charset-normalizer tells these apart well. It cannot tell the Latin code pages apart on a few headings.
_NOT_LATIN = ["gb18030", "cp932", "cp949", "big5", "cp1251", "cp1253"]
CLEAR_LEAD = 0.03  # in its measure of chaos, which is 0 for clean text and 0.2 for garbage
_WESTERN = re.compile(r"[À-ÖØ-öø-ÿŒœŠšŽž°±µ²³§€£‘’“”–—…\u00a0×]{1,3}")


def decoded(content: bytes, context: Context) -> str:
    """Return the text. An encoding that cannot be told is asked for."""
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or context.profile.encoding or _unmarked(content, context)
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
    context.batch.understand("", say("The text is {encoding}.", encoding=encoding.removesuffix("-sig")))
    return text


def _unmarked(content: bytes, context: Context) -> str:
    even, odd = content[0:4000:2].count(0), content[1:4000:2].count(0)
    if max(even, odd) > len(content[:4000]) / 10 > 3 * min(even, odd):
        return "utf-16-be" if even > odd else "utf-16-le"
    if content.isascii() or 0 in content[:4000]:
        return "utf-8"
    sample = b"\n".join(line for line in content.split(b"\n", 100_000)[:100_000] if not line.isascii())[
        :1_000_000
    ]
    sample = (sample if len(sample) < 1_000_000 else sample[: sample.rfind(b"\n")]) or content
    texts = {}
    remembered = [layout for layout in context.layouts.values() if layout.encoding]
    for encoding in ("utf-8", "gb18030", "cp932", "cp949", "cp1252"):
        with suppress(UnicodeDecodeError):
            texts[encoding] = sample.decode(encoding)
    if "utf-8" in texts or re.search(_TELLING["gb18030"], sample.decode("utf-8", "replace")):
        return "utf-8"
    for layout in remembered:
        start = name_key(content[:20_000].decode(layout.encoding or "", "replace"))
        if all(name_key(part) in start for heading in layout.headings for part in heading.split(" / ")):
            return layout.encoding or ""
    likely = [name for name, words in _TELLING.items() if re.search(words, texts.get(name, ""))]
    if len(likely) == 1:
        return likely[0]
    likely = likely or [name for name, text in texts.items() if _ordinary(name, text)]
    if len(likely) != 1 and "cp1252" not in likely:
        likely = _least_chaotic(sample, likely or _NOT_LATIN) or likely
    if len(likely) != 1:
        row = content.count(b"\n", 0, re.search(rb"[\x80-\xff]", content).start()) + 1  # type: ignore[union-attr]
        choices = tuple(dict.fromkeys([*(likely or _NOT_LATIN[:3]), "cp1252", "cp1250"]))
        raise context.unclear(Question(say("the encoding is unclear."), "", row, "encoding", choices))
    example = re.search(r"\w*[^\x00-\x7f]\w*", sample.decode(likely[0]))
    cause = say(
        "the text was read as {encoding}: '{example}'. If that is garbled, choose another encoding.",
        encoding=likely[0],
        example=example[0] if example else "",
    )
    context.warn(cause.hinted(say("Use --encoding.")))
    context.batch.account.offered.add("encoding")
    return likely[0]


def _least_chaotic(sample: bytes, encodings: list[str]) -> list[str]:
    """Return the encodings that give the cleanest text: one, unless others come close."""
    words = b" ".join(dict.fromkeys(re.findall(rb"[^,;\t\r\n]*[\x80-\xff][^,;\t\r\n]*", sample[:50_000])))
    matches = from_bytes(words, cp_isolation=encodings)
    least = min((match.chaos for match in matches), default=0)
    return [match.encoding for match in matches if match.chaos < least + CLEAR_LEAD]


def _ordinary(encoding: str, text: str) -> bool:
    """Whether every character beyond ASCII is an everyday one in the encoding's own language."""
    if encoding == "cp1252":
        runs = re.finditer(r"[^\x00-\x7f]+", text)
        beside_ascii = (text[max(run.start() - 1, 0) : run.end() + 1] for run in runs)
        return all(_western(piece) for piece in beside_ascii)
    first_bytes = (letter.encode(encoding, "replace") for letter in set(text) if not letter.isascii())
    if encoding == "gb18030":
        return all(len(code) == 2 and 0xA1 <= code[0] <= 0xD7 and code[1] >= 0xA1 for code in first_bytes)
    if encoding == "cp949":  # signs and Hangul, and no Hanja
        return all(len(code) == 2 and 0xA1 <= code[0] <= 0xC8 and code[1] >= 0xA1 for code in first_bytes)
    return all(len(code) == 2 and 0x81 <= code[0] <= 0x98 for code in first_bytes)


def _western(piece: str) -> bool:
    """A few accents or signs. Two accents with no plain letter beside them are a Chinese character."""
    run = re.sub(r"[\x00-\x7f]", "", piece)
    return bool(_WESTERN.fullmatch(run)) and (len(run) == 1 or bool(re.search("[a-z]", piece)))
