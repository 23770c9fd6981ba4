"""Bytes to text."""

import codecs
import re
from contextlib import suppress

from monitor.ingest.context import Context, remedy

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
_WESTERN = re.compile(r"[À-ÖØ-öø-ÿŒœŠšŽž°±µ²³§€£‘’“”–—…\u00a0×]{1,3}")


def decoded(content: bytes, context: Context) -> str:
    marked = next((name for mark, name in _MARKS if content.startswith(mark)), None)
    encoding = marked or context.profile.encoding or _unmarked(content, context)
    try:
        text = content.decode(encoding)
    except UnicodeDecodeError as error:
        row = content[: error.start].decode(encoding, "replace").count("\n") + 1
        raise context.refusal(
            f"the text is not valid {encoding}. Save the file again as UTF-8.", row=row
        ) from None
    text = text.rstrip("\x1a")  # the end mark of old instruments
    if control := re.search("[\x00-\x08]", text):
        row = text.count("\n", 0, control.start()) + 1
        raise context.refusal(
            "this is not text, a workbook or an instrument file, or it is damaged.", row=row
        )
    context.batch.understand("", f"The text is {encoding.removesuffix('-sig')}.")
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
    for encoding in ("utf-8", "gb18030", "cp932", "cp1252"):
        with suppress(UnicodeDecodeError):
            texts[encoding] = sample.decode(encoding)
    if "utf-8" in texts or re.search(_TELLING["gb18030"], sample.decode("utf-8", "replace")):
        return "utf-8"
    likely = [name for name, words in _TELLING.items() if re.search(words, texts.get(name, ""))]
    if not likely:
        likely = [name for name, text in texts.items() if _ordinary(name, text)]
        if len(likely) == 1:
            example = re.search(r"\w*[^\x00-\x7f]\w*", texts[likely[0]])
            context.warn(
                f"the text was read as {likely[0]}: '{example and example[0]}'. "
                f"If that is garbled, use --encoding."
            )
    if len(likely) != 1:
        row = content.count(b"\n", 0, re.search(rb"[\x80-\xff]", content).start()) + 1  # type: ignore[union-attr]
        raise context.refusal(
            f"the encoding is unclear. {remedy('encoding', *(likely or _TELLING), 'cp1252')}", row=row
        )
    return likely[0]


def _ordinary(encoding: str, text: str) -> bool:
    """Whether every character beyond ASCII is an everyday one in the encoding's own language."""
    if encoding == "cp1252":
        runs = re.finditer(r"[^\x00-\x7f]+", text)
        beside_ascii = (text[max(run.start() - 1, 0) : run.end() + 1] for run in runs)
        return all(_western(piece) for piece in beside_ascii)
    first_bytes = (letter.encode(encoding, "replace") for letter in set(text) if not letter.isascii())
    if encoding == "gb18030":
        return all(len(code) == 2 and 0xA1 <= code[0] <= 0xD7 and code[1] >= 0xA1 for code in first_bytes)
    return all(len(code) == 2 and 0x81 <= code[0] <= 0x98 for code in first_bytes)


def _western(piece: str) -> bool:
    """A few accents or signs. Two accents with no plain letter beside them are a Chinese character."""
    run = re.sub(r"[\x00-\x7f]", "", piece)
    return bool(_WESTERN.fullmatch(run)) and (len(run) == 1 or bool(re.search("[a-z]", piece)))
