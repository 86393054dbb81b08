"""Writes out/index.html: the executed notebooks on one page, which needs no network and no script."""

import re
from html import escape
from pathlib import Path
from urllib.parse import quote

import mistune
import nbformat
from math_core import LatexError, LatexToMathML
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import GoLexer

from . import outputs
from .paths import OUT, in_reading_order, replace

# Code comes first, so that a dollar sign in it starts no formula.
FORMULA = re.compile(r"```.*?```|`[^`\n]*`|\\\$|\$\$(?P<block>.+?)\$\$|\$(?P<inline>[^$]+?)\$", re.DOTALL)
MARKDOWN = mistune.create_markdown(escape=False, plugins=["table", "strikethrough"])
MATHML = LatexToMathML()


def write() -> Path:
    notebooks = {path.stem: nbformat.read(path, as_version=4) for path in in_reading_order(OUT / "notebooks")}
    style = Path(__file__).with_name("report.css").read_text() + HtmlFormatter().get_style_defs(".highlight")
    links = "".join(f'<a href="#{quote(name)}">{escape(name)}</a>' for name in notebooks)
    page = f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>odorcode</title>
<style>{style}</style>
</head>
<body>
<nav><strong>odorcode</strong>{links}</nav>
{"".join(article(name, notebook) for name, notebook in notebooks.items())}
</body>
</html>
"""
    for name in notebooks:
        page = page.replace(f'href="{quote(name)}.ipynb"', f'href="#{quote(name)}"')
    replace(OUT / "index.html", page)
    return OUT / "index.html"


def article(name: str, notebook: NotebookNode) -> str:
    parts = []
    for cell in notebook.cells:
        if cell.cell_type == "markdown":
            parts.append(prose(cell.source))
        elif cell.cell_type == "code":
            parts.append(highlight(cell.source, GoLexer(), HtmlFormatter()))
            parts.extend(f'<div class="output">{result(output)}</div>' for output in cell.outputs)
    files = [f"notebooks/{name}.ipynb", *outputs.saved(notebook)]
    links = " ".join(f'<a href="{quote(file)}">{escape(Path(file).name)}</a>' for file in files)
    return f'<article id="{escape(name)}">{"".join(parts)}<footer>Files: {links}</footer></article>\n'


def prose(markdown: str) -> str:
    """Markdown as HTML. Formulas are set aside meanwhile, or their _ and * would become emphasis."""
    formulas: list[str] = []

    def set_aside(match: re.Match[str]) -> str:
        if not match.lastgroup:
            return match[0]
        formulas.append(formula(match[match.lastgroup], match.lastgroup == "block"))
        return f"\ue000{len(formulas) - 1}\ue001"

    html = str(MARKDOWN(FORMULA.sub(set_aside, markdown)))
    return re.sub("\ue000(\\d+)\ue001", lambda match: formulas[int(match[1])], html)


def formula(latex: str, block: bool) -> str:
    try:
        return MATHML.convert_with_local_state(latex, displaystyle=block)
    except LatexError as error:
        return f'<code class="latex" title="{escape(str(error))}">{escape(latex)}</code>'


def result(output: NotebookNode) -> str:
    data = output.get("data", {})
    if "image/png" in data:
        width = output.metadata.get("image/png", {}).get("width")
        size = f' width="{int(width)}"' if width else ""
        return f'<img alt="Figure"{size} src="data:image/png;base64,{data["image/png"]}">'
    if "text/html" in data:
        return str(data["text/html"])
    if "text/markdown" in data:
        return prose(data["text/markdown"])
    text = output.get("text") or data.get("text/plain") or "\n".join(output.get("traceback", []))
    kind = "warning" if output.get("name") == "stderr" or output.output_type == "error" else "text"
    return f'<pre class="{kind}">{escape(outputs.plain(text))}</pre>'
