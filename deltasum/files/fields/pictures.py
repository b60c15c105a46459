"""PNG and JPEG pictures, as brightness from 0 to 1."""

import io
import os
import warnings
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from deltasum.files.output import check_writable, replacing
from deltasum.files.text.encodings import Source, open_bytes, source_name
from graphs.runtime.errors import InputError, TooLargeError

MAX_PIXELS = 64_000_000
SIGNATURES = (b"\x89PNG\r\n\x1a\n", b"\xff\xd8\xff")

_FORMATS = {".png": "PNG", ".jpg": "JPEG", ".jpeg": "JPEG"}
_MAX_JPEG_SIDE = 65_500
_JPEG_QUALITY = 95


@dataclass(frozen=True, eq=False)
class Picture:
    """The values that a picture stores, from 0 to 1, without a correction for gamma.

    Attributes:
        channels: ``channels[c, row, column]``, for one grey channel or for red, green and blue.
        opacity: ``opacity[row, column]``, if the picture has any transparency.
        sixteen_bits: Whether a grey picture is stored with 16 bits.
        colour_profile: The ICC profile, which is carried from a file that is read to one that is
            written.
    """

    channels: np.ndarray
    opacity: np.ndarray | None = None
    sixteen_bits: bool = False
    colour_profile: bytes | None = None


def read_picture(source: Source) -> Picture:
    """Read a PNG or JPEG file, and turn it upright.

    Args:
        source: A path, or ``-`` for standard input.

    Returns:
        The picture, with values from 0 to 1.

    Raises:
        InputError: The file is damaged, or in another format.
        TooLargeError: It has over 64 million pixels.

    Example:
        >>> import tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> write_picture(Path(folder.name, "a.png"), Picture(np.array([[[0, 0.2, 1]]])))
        >>> read_picture(Path(folder.name, "a.png")).channels.tolist()
        [[[0.0, 0.2, 1.0]]]
        >>> folder.cleanup()
    """
    with open_bytes(source) as stream:
        return decode_picture(stream.read(), source_name(source))


def decode_picture(data: bytes, name: str) -> Picture:
    """The picture in the bytes of the file called `name`."""
    from PIL import Image, ImageOps, UnidentifiedImageError

    too_large = TooLargeError(f"{name}: pictures have at most {MAX_PIXELS:,} pixels; shrink it")
    try:
        with warnings.catch_warnings(action="ignore"):  # about its size, or about odd metadata
            stored = Image.open(io.BytesIO(data), formats=["PNG", "JPEG"])
            if stored.width * stored.height > MAX_PIXELS:
                raise too_large
            image = ImageOps.exif_transpose(stored)
    except Image.DecompressionBombError:
        raise too_large from None
    except UnidentifiedImageError:
        raise InputError(f"{name}: not a PNG or JPEG picture, or a damaged one") from None
    except (OSError, SyntaxError, ValueError) as error:
        raise InputError(f"{name}: a damaged picture ({error})") from None
    profile = None if image.mode == "CMYK" else image.info.get("icc_profile")
    if image.mode.startswith("I"):
        return Picture(np.asarray(image)[None] / 65535, None, True, profile)
    mode = "L" if image.mode in ("1", "L", "LA") else "RGB"
    if not image.has_transparency_data:
        return Picture(_planes(np.asarray(image.convert(mode))) / 255, None, False, profile)
    planes = _planes(np.asarray(image.convert(mode + "A")))
    return Picture(planes[:-1] / 255, planes[-1] / 255, False, profile)


def check_picture_path(path: str | os.PathLike[str]) -> None:
    """Fail before a long job if its picture could not be saved."""
    if Path(path).suffix.lower() not in _FORMATS:
        raise InputError(f"{path}: a picture's name ends in one of {', '.join(_FORMATS)}")
    check_writable(path)


def write_picture(path: str | os.PathLike[str], picture: Picture) -> None:
    """Write a picture as PNG or JPEG. Values beyond 0 and 1 are black and white.

    Args:
        path: Its ending chooses the format: ``.png``, ``.jpg`` or ``.jpeg``.
        picture: What to write.

    Raises:
        InputError: The name has another ending, or the file cannot be written.

    Example:
        >>> import tempfile
        >>> folder = tempfile.TemporaryDirectory()
        >>> write_picture(Path(folder.name, "grey.png"), Picture(np.full((1, 4, 4), 0.5)))
        >>> folder.cleanup()
    """
    from PIL import Image

    check_picture_path(path)
    kind, planes = _FORMATS[Path(path).suffix.lower()], picture.channels.clip(0, 1)
    if kind == "JPEG" and max(planes.shape) > _MAX_JPEG_SIDE:
        raise InputError(f"{path}: a JPEG's sides are at most {_MAX_JPEG_SIDE:,} pixels; use .png")
    if picture.opacity is not None and kind == "PNG":
        planes = np.concatenate([planes, picture.opacity[None]])
    elif picture.opacity is not None:  # JPEG has none, so the picture is laid on white
        planes = 1 - picture.opacity * (1 - planes)
    depth = np.uint16 if picture.sixteen_bits and kind == "PNG" and len(planes) == 1 else np.uint8
    levels = np.rint(planes * np.iinfo(depth).max).astype(depth)
    image = Image.fromarray(levels[0] if len(levels) == 1 else np.moveaxis(levels, 0, -1))
    with replacing(path) as temporary:
        image.save(temporary, kind, quality=_JPEG_QUALITY, icc_profile=picture.colour_profile)


def _planes(pixels: np.ndarray) -> np.ndarray:
    return np.ascontiguousarray(np.moveaxis(np.atleast_3d(pixels), -1, 0))
