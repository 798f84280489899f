"""An ontology in OBO format: each term's name, and the broader terms that it implies."""

import io
import re
from collections import defaultdict
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from sfl._errors import InputError
from sfl._files.text import examine
from sfl._wording import count, examples, setting

MAX_BYTES = 512 * 2**20
# The parser is slow, and most of the file is definitions and synonyms.
_USED_TAGS = ("id:", "name:", "alt_id:", "is_obsolete:", "replaced_by:", "is_a:")
_PART_OF = re.compile(r"relationship: *(part_of|BFO:0000050) ")  # By its name, or its id.
_REMEDY = f"Give the Gene Ontology's go-basic.obo as {setting('ontology')}."


@dataclass(frozen=True)
class Ontology:
    path: Path
    names: dict[str, str]  # Of the terms that are not obsolete.
    successors: dict[str, list[str]]  # For a merged or obsolete id, the terms that replace it.
    parents: Any  # A networkx graph, with an edge from each term to the next broader ones.

    def current(self, term: str) -> list[str]:
        """What an annotation to `term` means today: nothing, if it is unknown or has no heir."""
        if term in self.names:
            return [term]
        return [heir for heir in self.successors.get(term, ()) if heir in self.names]

    def with_ancestors(self, term: str) -> set[str]:
        import networkx

        return {term} | networkx.descendants(self.parents, term)


def read_ontology(path: Path, encoding: str | None) -> Ontology:
    import obonet  # Slow to import, and rarely needed.

    try:
        graph = obonet.read_obo(_used_lines(path, encoding), ignore_obsolete=False)
    except (ValueError, KeyError) as error:
        raise InputError(f"{path}: has a damaged term ({error}). {_REMEDY}") from None
    if not len(graph):
        raise InputError(f"{path}: is no ontology in OBO format: it has no [Term]. {_REMEDY}")
    if lacking := [term for term, about in graph.nodes.items() if not about]:
        raise InputError(
            f"{path}: refers to {count(len(lacking), 'term')} that it lacks "
            f"({examples(lacking, 3)}), so it may be cut off. {_REMEDY}"
        )

    names: dict[str, str] = {}
    successors: dict[str, list[str]] = defaultdict(list)
    for term, about in graph.nodes.items():
        if about.get("is_obsolete") == "true":
            heirs = about.get("replaced_by", [])
            successors[term] += heirs
        else:
            heirs = [term]
            names[term] = about.get("name", "")
        for merged in about.get("alt_id", ()):
            successors[merged] += heirs
    return Ontology(path, names, dict(successors), graph)


def _used_lines(path: Path, encoding: str | None) -> io.StringIO:
    """The terms, with no relations but is_a and part_of."""
    used, in_term = ["ontology: go\n"], False
    with examine(path, encoding, MAX_BYTES).open() as text:
        for line in text:
            if line.startswith("["):
                if in_term := line.startswith("[Term]"):
                    used.append("\n[Term]\n")
            elif in_term and (line.startswith(_USED_TAGS) or _PART_OF.match(line)):
                used.append(line)
    return io.StringIO("".join(used))
