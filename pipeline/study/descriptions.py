"""The description of each key of a table, read from the source of the table's class.

A key is described by the docstring below it, which an editor also shows. A comment at the end of its line is taken
if it has no docstring.
"""

import ast
import inspect
import re
import textwrap
from functools import cache
from itertools import pairwise

from pydantic import BaseModel

# The source line of a field that ends in a comment. The groups are the field's name and the comment.
_FIELD_WITH_COMMENT = re.compile(r"^    (\w+): .*?  # (?!pyright)(.*)$", re.MULTILINE)


def key_descriptions(table_class: type) -> dict[str, str]:
    """The description of each field that has one, by the field's name. That of a subclass wins."""
    ancestry = table_class.__mro__
    our_classes = ancestry[: ancestry.index(BaseModel)]
    descriptions = {}
    for defining_class in reversed(our_classes):
        descriptions.update(_descriptions_in_class(defining_class))
    return descriptions


@cache
def _descriptions_in_class(defining_class: type) -> dict[str, str]:
    try:
        source = textwrap.dedent(inspect.getsource(defining_class))
        definition = ast.parse(source).body[0]
    except (OSError, TypeError, SyntaxError):  # The class was typed in, and has no file.
        return {}
    descriptions = dict(_FIELD_WITH_COMMENT.findall(source))
    for statement, following in pairwise(ast.iter_child_nodes(definition)):
        match statement, following:
            case ast.AnnAssign(target=ast.Name(id=name)), ast.Expr(value=ast.Constant(value=str(docstring))):
                descriptions[name] = " ".join(docstring.split())
    return descriptions
