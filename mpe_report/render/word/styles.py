"""The paragraph styles. Each states its line height, so that a page holds the same whichever font stands in."""

from dataclasses import dataclass

from docx.oxml.ns import nsdecls

TEXT_WIDTH = 9860  # twentieths of a point
INK, GREY, RULE, TINT, ADVERSE = "1C2128", "4C545D", "C9CED4", "EEF1F4", "A3231B"
ACCENT = "{accent}"


def border(side: str, eighths: int, colour: str, space: int = 0) -> str:
    return f'<w:{side} w:val="single" w:sz="{eighths}" w:space="{space}" w:color="{colour}"/>'


def shading(fill: str) -> str:
    return f'<w:shd w:val="clear" w:color="auto" w:fill="{fill}"/>'


@dataclass(frozen=True)
class Style:
    """Lengths are in points."""

    name: str
    size: float
    line: float
    before: float = 0
    after: float = 0
    colour: str = INK
    bold: bool = False
    left: float = 0
    right: float = 0
    frame: float = 0  # the height that its borders add
    decoration: str = ""  # numbering, borders, shading and tabs, in that order
    level: int | None = None  # in the outline, from 0

    @property
    def id(self) -> str:
        return "".join(word[0].upper() + word[1:] for word in self.name.replace("toc", "TOC").split())


def _box(colour: str) -> str:
    sides = (("top", 6, 7), ("left", 30, 9), ("bottom", 6, 7), ("right", 6, 9))
    return f"<w:pBdr>{''.join(border(side, eighths, colour, space) for side, eighths, space in sides)}</w:pBdr>"


def _right_tab(leader: str) -> str:
    return f'<w:tabs><w:tab w:val="right" w:leader="{leader}" w:pos="{TEXT_WIDTH}"/></w:tabs>'


_BAR = f"<w:pBdr>{border('left', 18, 'AAB1B9', 8)}</w:pBdr>{shading('F5F6F8')}"
_BULLET = '<w:numPr><w:numId w:val="1"/></w:numPr>'
# The names in lower case are Word's own, which it translates and its contents and cross-references look for.
STYLES = {
    style.id: style
    for style in (
        Style("Normal", 10, 12.5, 0, 4),
        Style("Title", 20, 25, 0, 7, ACCENT, True),
        Style("Cover Title", 28, 35, 45, 3, ACCENT, True),
        Style("Subtitle", 15, 19, 0, 31, GREY),
        Style("heading 1", 13.5, 17, 12, 4, ACCENT, True, level=0),
        Style("heading 2", 11, 14, 9, 3, ACCENT, True, level=1),
        *(Style(f"heading {depth}", 10, 12.5, 9, 3, ACCENT, True, level=depth - 1) for depth in (3, 4, 5)),
        Style("TOC Heading", 13.5, 17, 12, 4, ACCENT, True),
        Style("toc 1", 9, 11, 1, bold=True, decoration=_right_tab("dot")),
        Style("toc 2", 9, 11, left=11, decoration=_right_tab("dot")),
        Style("caption", 9, 12, 7, 3),
        Style("Figure", 10, 12.5, 6, 0),
        Style("Figure Caption", 9, 12, 2, 8),
        Style("List Bullet", 10, 12.5, 0, 2, left=14, decoration=_BULLET),
        Style("Quote", 10, 12.5, 4, 7, left=10, decoration=_BAR),
        Style("Formula", 10, 12.5, 3, 6, left=18),
        Style("Result", 10, 12.5, 8, 10, left=13, right=10, frame=15.5, decoration=_box(ACCENT)),
        Style("Adverse Result", 10, 12.5, 8, 10, left=13, right=10, frame=15.5, decoration=_box(ADVERSE)),
        Style("Note", 8.5, 11, 0, 5, GREY),
        Style("Table Text", 8.5, 10.5, 1.8, 1.8),
        Style("Table Gap", 1, 5),
        Style("header", 8, 10, colour=GREY),
        Style("footer", 8, 10, colour=GREY),
    )
}


def _style_xml(style: Style) -> str:
    is_normal, is_heading = style.id == "Normal", style.bold and style.colour == ACCENT
    return (
        f'<w:style w:type="paragraph" w:default="{int(is_normal)}" w:styleId="{style.id}">'
        f'<w:name w:val="{style.name}"/>'
        + '<w:basedOn w:val="Normal"/>' * (not is_normal)
        + '<w:next w:val="Normal"/>' * is_heading
        + f"<w:qFormat/><w:pPr>{'<w:keepNext/>' * is_heading}{'<w:keepLines/>' * bool(style.frame)}<w:widowControl/>"
        + f'{style.decoration}<w:spacing w:before="{style.before * 20:.0f}" w:after="{style.after * 20:.0f}" '
        + f'w:line="{style.line * 20:.0f}" w:lineRule="atLeast"/>'
        + f'<w:ind w:left="{style.left * 20:.0f}" w:right="{style.right * 20:.0f}" '
        + f'w:hanging="{200 * (style.decoration == _BULLET)}"/>'
        + f'<w:outlineLvl w:val="{style.level}"/>' * (style.level is not None)
        + f'</w:pPr><w:rPr>{"<w:b/>" * style.bold}<w:color w:val="{style.colour}"/>'
        + f'<w:sz w:val="{style.size * 2:.0f}"/></w:rPr></w:style>'
    )


def styles_xml(accent: str) -> str:
    font = '<w:rFonts w:ascii="Calibri" w:hAnsi="Calibri" w:cs="Calibri"/><w:lang w:val="en-US"/>'
    defaults = f"<w:docDefaults><w:rPrDefault><w:rPr>{font}</w:rPr></w:rPrDefault></w:docDefaults>"
    styles = "".join(map(_style_xml, STYLES.values())).replace(ACCENT, accent)
    mark = '<w:style w:type="character" w:styleId="CommentReference"><w:name w:val="annotation reference"/></w:style>'
    return f"<w:styles {nsdecls('w')}>{defaults}{styles}{mark}</w:styles>"


def numbering_xml() -> str:
    level = '<w:lvl w:ilvl="0"><w:numFmt w:val="bullet"/><w:pStyle w:val="ListBullet"/><w:lvlText w:val="•"/></w:lvl>'
    return (
        f'<w:numbering {nsdecls("w")}><w:abstractNum w:abstractNumId="0">{level}</w:abstractNum>'
        '<w:num w:numId="1"><w:abstractNumId w:val="0"/></w:num></w:numbering>'
    )
