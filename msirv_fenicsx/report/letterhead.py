"""A department's logo, heading and signature."""

from io import BytesIO
from typing import NamedTuple

from PIL import Image, ImageOps

from ..scenario.schema import Scenario

LOGO_PIXELS = 900, 300  # A larger picture is scaled down to fit these.


class Letterhead(NamedTuple):
    """The texts may have several lines."""

    logo: bytes = b""
    """A PNG."""
    heading: str = ""
    signature: str = ""


def letterhead_of(scenario: Scenario) -> Letterhead:
    """The logo is drawn anew, so that nothing but its pixels leaves the office."""
    keys = scenario.bulletin
    if not keys:
        return Letterhead()
    logo = BytesIO()
    if keys.logo:
        try:
            with Image.open(keys.logo, formats=["PNG", "JPEG", "GIF", "BMP", "WEBP"]) as picture:
                upright = ImageOps.exif_transpose(picture).convert("RGBA")
        except (OSError, ValueError, SyntaxError, Image.DecompressionBombError):
            problem = f"{keys.logo} is no picture that can be read. Save the logo as PNG or JPEG."
            raise scenario.refuse(("bulletin", "logo"), problem) from None
        upright.thumbnail(LOGO_PIXELS)
        upright.info.clear()
        upright.save(logo, "PNG")
    return Letterhead(logo.getvalue(), keys.heading.strip(), keys.signature.strip())
