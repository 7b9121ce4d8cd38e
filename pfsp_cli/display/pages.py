"""The filling of an HTML template, in which all text is escaped."""

from importlib.resources import files

import jinja2


def render_page(package: str, template_name: str, /, **values: object) -> bytes:
    """Return the bytes of the page that a template in that package gives with these values."""
    environment = jinja2.Environment(
        autoescape=True, trim_blocks=True, lstrip_blocks=True, undefined=jinja2.StrictUndefined
    )
    template = environment.from_string((files(package) / template_name).read_text("utf-8"))
    return template.render(values).encode(errors="replace")
