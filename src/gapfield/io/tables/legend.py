"""What words say of a value, and what the text around a table says of its codes and marks."""

import re
import unicodedata
from collections.abc import Iterator
from dataclasses import dataclass
from enum import Enum
from functools import cached_property


class Sense(Enum):
    """Each with the starts of the words that convey it, in lower case and without accents."""

    GAP = (
        r"miss(ing|ed)?\b|invalid|not? ?valid|non ?valid|nao valid|no.?data|absent"
        r"|no (value|obs|record|meas)|discard|void|fill.?val"
        r"|not (avail|meas|rec|obs|rep)|unavail|err(or|on|eur|at|ad)|fault|bad\b|reject|fail|malf"
        r"|fehl|ungultig|ausfall|lucke|keine? (dat|mess|wert)|manqu|lacun"
        r"|ausen|falt|falha|s[ie][nm] (dat|dad)|perdid|anulad|manca|ontbre|ongeldig|geen (geg|data)"
        r"|sakna|ogiltig|mangl|ugyldig|puuttu|brak (dan|pom)|niewazn|chyb|neplat|hiany|eksik"
        r"|gecersiz|tidak ada data|нет данн|отсутств|пропус|брак"
        r"|缺|欠測|欠测|[无無][效効]|故障|결측"
    )
    ZERO = (
        r"tra(ces?|zas?|cos?|cci?[ae])\b|spur(en)?\b|spoor|spar\b|slad|stopa|inapr|< ?0[.,]\d|nil\b"
        r"|(less than|below|under|unter|weniger als|moins de|menos de|minder dan) 0[.,]\d"
        r"|(no|zero|kein\w*|geen|ingen|pas de|sans|s[ie][nm]|senza|nessuna|brak|bez) "
        r"(rain|precip|snow|regen|nieders|neersl|ned\w*b|pluie|lluvia|chuva|piogg|opad|sraz)"
        r"|ei sade|zero flow|tidak (terukur|ada hujan)|след|осадков нет|без осад"
        r"|微量|[无無]降?[雨水]|雨跡|現象なし|무강수"
    )
    DOUBT = (
        r"suspe[ci]|sospe|doubt|dubious|question|unreli|poor|doute|dudos|duvid|zweifel|fraglich"
        r"|verdacht|misstank|сомнит|疑"
    )
    KEEP = (
        r"e?stim|gescha|schatt|uppskatt|anslat|szac|odhad|arvio|interpol|provis|prelim|vorlauf"
        r"|valid|(not |un)?(verif|check|ratif)|good|ok\b|approv|accept|correct|gultig|gepruft"
        r"|geldig|bon|buen|оцен|估|暫定|推定|추정|有[效効]"
    )


_SENSES = re.compile(
    "(?<![a-z\u0430-\u044f])(?:" + "|".join(f"(?P<{s.name}>{s.value})" for s in Sense) + ")"
)
_SPELT = {"*": r"(?i:ast[eé]ri[sx]\w*|stars?|stern(chen)?|sterretje)", "#": r"(?i:hash|raute)"}
_SPELT["()"] = r"(?i:brackets|par[eé]nt\w+|klammern|haakjes)"
_DEFINES = r"""["')\]]?(\s*[=:\uff1a\u2013]|\s-\s|\s(for|voor|f[uü]r|pour|para|means)\s)"""


def _plain(text: str) -> str:
    bare = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", text))
    return unicodedata.normalize("NFC", bare).lower().replace("_", " ")


def _senses(text: str) -> list[Sense]:
    return [Sense[str(found.lastgroup)] for found in _SENSES.finditer(_plain(text))]


def sense_of(text: str) -> Sense | None:
    """
    >>> [sense_of(text).name for text in ("Ungültig", "no rain", "valor estimado")]
    ['GAP', 'ZERO', 'KEEP']
    """
    return next(iter(_senses(text)), None)


@dataclass(frozen=True)
class Entry:
    sense: Sense | None  # None if its words are unknown
    own: bool  # it stands in the line that describes the column
    words: str


@dataclass(frozen=True)
class Legend:
    """The lines around a table, as they bear on one variable or one column of flags."""

    lines: tuple[str, ...] = ()
    own: frozenset[str] = frozenset()  # its names
    others: frozenset[str] = frozenset()  # those of the other columns and variables

    @cached_property
    def _uncommented(self) -> list[str]:
        marks = [line[:1] for line in self.lines]
        comments = "".join(mark for mark in "#*%!/" if marks.count(mark) > 1)
        return [re.sub(rf"^[{comments} ] ?(?![*#])", "", line) for line in self.lines]

    def _subjects(self, line: str) -> set[str]:
        """The columns that a line such as "RH = rain in the hour" describes."""
        head = re.split(r"\s*[=:(\[]|\s-\s", line.lstrip("#% "), maxsplit=1)[0]
        words = head.split()
        return {head, *words[: 3 if len(words) < 4 else 1]} & (self.own | self.others)

    @property
    def description(self) -> str:
        lines = (line for line in self.lines if any(name in line for name in self.own))
        return " ".join(line for line in lines if self._subjects(line) & self.own)

    def entry(self, code: str) -> Entry | None:
        """What is said of a code, a word or a mark, other than for another column."""
        entries = self._entries(code)
        return max(entries, key=lambda entry: (entry.own, bool(entry.sense)), default=None)

    def _entries(self, code: str) -> Iterator[Entry]:
        symbol = not any(map(str.isalnum, code))
        pattern = re.escape(code) + (r"([.,]0+)?" if re.fullmatch(r"-?\d+", code) else "")
        if symbol:
            pattern = rf"(?<![{re.escape(code)}])({pattern}|\b{_SPELT.get(code, '$^')}\b)"
            pattern += rf"(?![{re.escape(code)}])"
        else:
            pattern = rf"(?<![A-Za-z\d.<>-]){pattern}(?![A-Za-z\d]|[.,:/-]\d)"
        search = re.compile(pattern).finditer
        for line in self._uncommented:
            for found in search(line):
                subjects = self._subjects(line) - {code}
                if subjects and not subjects & self.own:
                    break
                before = re.split(r"[.;] |[;\u3002]", line[: found.start()])[-1]
                after = re.split(r"[.;] |[;\u3002]|[ ,]\S+? ?[=:]", line[found.end() :])[0]
                defined = bool(re.match(_DEFINES, after))
                inside = before.strip("#% ") and after.strip(" .)'\"")
                if len(code) == 1 and not symbol and inside and not defined:
                    continue  # an article, or a count
                earlier, later = _senses(before)[::-1], _senses(after)
                named = bool(re.search(r"[=:] ?['\"]?$", before))
                senses = later if defined else earlier + later if named else later + earlier
                if senses or defined or (symbol and before.strip()):
                    words = f"{'' if defined else before}{found[0]}{after}".strip()[:80]
                    yield Entry(next(iter(senses), None), bool(subjects), words)
