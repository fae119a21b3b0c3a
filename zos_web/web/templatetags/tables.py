"""The tags that draw every table: `{% load tables %}`. `templates/web/_table.html` shows how to use them."""

from dataclasses import dataclass

from django import template
from django.template.base import FilterExpression, Parser, Token, token_kwargs
from django.utils.html import format_html

register = template.Library()
_OPTIONS = ("class", "id", "empty", "grouped")


@dataclass(eq=False)
class TableNode(template.Node):
    caption: FilterExpression
    options: dict[str, FilterExpression]
    columns: template.NodeList
    rows: template.NodeList
    child_nodelists = ("columns", "rows")

    def render(self, context: template.Context) -> str:
        assert context.template is not None
        parts = {name: value.resolve(context) for name, value in self.options.items()}
        parts["caption"] = self.caption.resolve(context)
        for name in self.child_nodelists:
            html = getattr(self, name).render(context)
            parts[name] = html if html.strip() else ""
        return context.template.engine.get_template("web/_table.html").render(context.new(parts))


@register.tag
def table(parser: Parser, token: Token) -> TableNode:
    """`{% table caption option=… %}` columns `{% rows %}` rows `{% endtable %}`."""
    arguments = token.split_contents()[1:]
    rest = arguments[1:]
    options = token_kwargs(rest, parser)  # takes out of `rest` what it understands
    if not arguments or rest or options.keys() - _OPTIONS:
        raise template.TemplateSyntaxError(f"'table' takes a caption, and then any of: {', '.join(_OPTIONS)}")
    columns = parser.parse(("rows",))
    parser.delete_first_token()
    rows = parser.parse(("endtable",))
    parser.delete_first_token()
    return TableNode(parser.compile_filter(arguments[0]), options, columns, rows)


@register.simple_tag
def column(title: str, *, numeric: bool = False, hidden: bool = False) -> str:
    """A column's heading. A hidden one is for screen readers only."""
    if hidden:
        title = format_html('<span class="visually-hidden">{}</span>', title)
    return format_html('<th scope="col" class="num">{}</th>' if numeric else '<th scope="col">{}</th>', title)
