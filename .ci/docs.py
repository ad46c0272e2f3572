"""Write the parts of the manual that the product generates."""

import re
from pathlib import Path

from boxgirder.pipeline import schema, verify
from boxgirder.pipeline.commands.verify import as_markdown
from boxgirder.pipeline.study.reference import reference
from boxgirder.postproc.codes.eurocode.source_table import source_tables

DOCS = Path(__file__).parents[1] / "docs"

(DOCS / "reference/keys.md").write_text(reference(schema()), encoding="utf-8")
page, table = DOCS / "theory/validation.md", as_markdown(verify())
page.write_text(
    re.sub(r"(?s)(?<=<!-- verify -->\n).*(?=<!-- end)", lambda _: f"\n{table}\n", page.read_text("utf-8")),
    encoding="utf-8",
)
page = DOCS / "theory/limits.md"
page.write_text(
    re.sub(r"(?s)(?<=<!-- sources -->\n).*(?=<!-- end)", lambda _: f"\n{source_tables()}\n\n", page.read_text("utf-8")),
    encoding="utf-8",
)
