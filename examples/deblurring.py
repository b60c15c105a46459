"""An inhibition field whose D + A is the blur gives the sharp picture back (Walter, Satz 4.5.1).

The field is unique but not stable, so the paper's own iteration would only oscillate. A blurred
picture that was rounded to 8 bits needs damping. The default is matplotlib's sample photograph.
"""

import argparse
from pathlib import Path

import numpy as np
from matplotlib import cbook

from deltasum.files.pictures import read_picture
from deltasum.plots.figure import save_figure
from deltasum.plots.inhibition import plot_pictures
from numeric import inhibition


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    sample = cbook.get_sample_data("grace_hopper.jpg", asfileobj=False)
    parser.add_argument("--picture", type=Path, default=sample, help="a PNG or JPEG file")
    parser.add_argument("--quick", action="store_true", help="use every fourth pixel")
    parser.add_argument("--output", type=Path, default=Path(), help="folder for the figure")
    arguments = parser.parse_args()
    arguments.output.mkdir(parents=True, exist_ok=True)

    stride = 4 if arguments.quick else 2
    sharp = read_picture(arguments.picture).channels.mean(axis=0)[::stride, ::stride]
    blur = inhibition.gaussian_kernel(0.9, 9, centre=True)
    blurred = inhibition.Convolution(blur, sharp.shape)(sharp)
    pictures = {"sharp": sharp, "blurred": blurred}
    for title, given, damping in (
        ("restored", blurred, 0),
        ("restored from 8 bits", np.rint(255 * blurred) / 255, 0.02),
    ):
        field = inhibition.deblurring_field(blur, sharp.shape, damping=damping)
        response = inhibition.solve(field, given)
        pictures[title] = (1 + damping) * response.values  # damping darkens by this factor
        print(f"damping {damping}: stable {response.stable}, unique {response.unique}")
    for title, picture in list(pictures.items())[1:]:
        print(f"{title}: root mean square error {np.sqrt(np.mean((picture - sharp) ** 2)):.2g}")
    save_figure(plot_pictures(pictures, [1] * len(pictures)), arguments.output / "deblurring.png")


if __name__ == "__main__":
    main()
