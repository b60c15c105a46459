"""Notations that are not read, but could pass for a list of edges: SMILES and Newick."""

import re
from collections import Counter

_SMILES = re.compile(r"(?:Cl|Br|[BCNOPSFIbcnops]|\[[^][]+\]|[-=#$:/\\().0-9%])++")
_TREE = re.compile(r"(?:\[&[RU]\]\s*)?\([^;]*\)[^;(),\s]*+\s*+(;|\Z)")
_SUFFIXES = {"smi": "SMILES", "smiles": "SMILES", "nwk": "Newick", "newick": "Newick"}


def by_suffix(suffix: str) -> str:
    """The notation that a file's name announces; else empty."""
    return _SUFFIXES.get(suffix, "")


def by_content(lines: list[str]) -> str:
    """The notation of a file's first lines; else empty."""
    return "Newick" if _is_tree("".join(lines)) else "SMILES" if _are_molecules(lines) else ""


def _is_tree(text: str) -> bool:
    """One pair of brackets holds everything, and no name repeats, as it would in joined edges."""
    if not (tree := _TREE.match(text)):
        return False
    depth, closings = 0, 0
    for bracket in re.findall("[()]", tree[0]):
        depth += 1 if bracket == "(" else -1
        closings += not depth
    leaves = re.findall(r"[(,]\s*([^\s(),:;][^(),:;]*)", tree[0])
    if closings != 1 or len(set(leaves)) < len(leaves) or re.search(r"[{<>]|[(,]\s*\[", tree[0]):
        return False
    nested = tree[0].count("(") > 1
    if tree[1]:
        return nested or tree.end() == len(text)
    return nested and all(leaf[0].isalpha() and leaf != "None" for leaf in leaves)


def _are_molecules(lines: list[str]) -> bool:
    """A molecule opens each line, and what follows it is unlike a second vertex."""
    rows = [re.split(r"[\s,;]+", line.replace('"', ""), maxsplit=2) for line in lines]
    rows = rows[len(rows) > 1 and rows[0][0].lower() == "smiles" :]
    if all(len(row[0]) < 3 for row in rows) or not all(_is_molecule(row[0]) for row in rows):
        return False
    pairs = [row[:2] for row in rows if len(row) > 1]
    return not any(_is_molecule(v) or (v.isupper() and len(v) == len(u)) for u, v in pairs)


def _is_molecule(word: str) -> bool:
    """It has carbon, and closes its rings. Chains such as C-C-O are left to be read as paths."""
    if not _SMILES.fullmatch(word) or re.search(r"^[^A-Za-z\[]|--|([0-9])\1|^\w(?:-\w)+$", word):
        return False
    bare = re.sub(r"\[[^]]*\]", "", word)
    rings = Counter(re.findall("[0-9]", bare))
    if not rings and re.search("[bcnops]", bare):
        return False  # small letters are aromatic atoms, which occur only in rings
    return "c" in word.lower() and not any(count % 2 for count in rings.values())
