"""A derivation as HTML, with MathML and SVG, which browsers show without any download."""

from collections.abc import Iterable
from html import escape

from symbolic.classroom.document import Equation, Item, Section, Words
from symbolic.classroom.notation import mathml

# Slanted letters come from the text's font, since not every computer has one for mathematics.
_STYLE = """
.derivation math { font-family: inherit; math-style: normal; }
.derivation mi { text-transform: none; font-style: italic; }
.derivation .equation { margin-left: 2em; line-height: 2; overflow-x: auto; overflow-y: hidden; }
.derivation figure { margin: 1em 0; text-align: center; }
"""
_PAGE_STYLE = """
body { font: 18px/1.6 Georgia, serif; color: #222; background: #fff;
  max-width: 56em; margin: 0 auto; padding: 0 1em 3em; }
h1 { font-size: 1.5em; } h2 { font-size: 1.2em; }
nav { position: sticky; top: 0; background: #fff; padding: .5em 0; border-bottom: 1px solid #ccc; }
button { font: inherit; padding: .1em .9em; } #place { margin: 0 .7em; } #all { float: right; }
@media print { nav { display: none; } section[hidden] { display: block; } }
"""
_CONTROLS = """<nav hidden><button id="back">Back</button><span id="place" aria-live="polite">
</span><button id="next">Next</button><button id="all">Show all</button></nav>"""
_SCRIPT = """
const sections = [...document.querySelectorAll("section")];
const [back, next, all, place] = ["back", "next", "all", "place"].map(
  id => document.getElementById(id));
let current = 0, whole = false;
function show(wanted) {
  current = Math.max(0, Math.min(sections.length - 1, wanted));
  sections.forEach((section, k) => { section.hidden = !whole && k !== current; });
  back.disabled = whole || current === 0;
  next.disabled = whole || current === sections.length - 1;
  place.textContent = whole ? "all" : `${current + 1} of ${sections.length}`;
  all.textContent = whole ? "Step by step" : "Show all";
  scrollTo(0, 0);
}
back.onclick = () => show(current - 1);
next.onclick = () => show(current + 1);
all.onclick = () => { whole = !whole; show(current); };
addEventListener("keydown", event => {
  const wanted = {ArrowLeft: current - 1, ArrowRight: current + 1, Home: 0, End: Infinity};
  if (whole || event.altKey || event.metaKey || !(event.key in wanted)) return;
  event.preventDefault();
  show(wanted[event.key]);
});
document.querySelector("nav").hidden = false;
show(0);
"""
_POLICY = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'"


def html_fragment(title: str, sections: Iterable[Section]) -> str:
    """For a notebook: all the steps at once, and no script."""
    body = f"<h3>{escape(title)}</h3>\n{_sections(sections, 'h4')}"
    # The last two classes keep MathJax away from dollar signs in the vertices' names.
    classes = "derivation tex2jax_ignore mathjax_ignore"
    return f'<style>{_STYLE}</style><div class="{classes}">{body}</div>'


def html_page(title: str, sections: Iterable[Section]) -> str:
    """A whole page that shows one step at a time. In print, or with no scripts, it shows all."""
    return f"""<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{escape(title)}</title><style>{_STYLE}{_PAGE_STYLE}</style></head>
<body class="derivation"><h1>{escape(title)}</h1>
{_CONTROLS}
{_sections(sections, "h2")}
<script>{_SCRIPT}</script></body></html>
"""


def _sections(sections: Iterable[Section], tag: str) -> str:
    return "\n".join(
        f"<section><{tag}>{_prose(heading)}</{tag}>\n{''.join(map(_item, items))}</section>"
        for heading, items in sections
    )


def _item(item: Item) -> str:
    if isinstance(item, Words):
        return f"<p>{_prose(item)}</p>\n"
    if isinstance(item, Equation):
        return f'<p class="equation">{mathml(item.formula)}</p>\n'
    return f"<figure>{item.draw().svg(item.description)}</figure>\n"


def _prose(paragraph: Words) -> str:
    return "".join(escape(p) if isinstance(p, str) else mathml(p) for p in paragraph.parts)
