"""An inhibition field whose D + A is the blur gives the sharp picture back (Walter, Satz 4.5.1).

The field is unique but not stable, so the paper's own iteration would only oscillate. A blurred
picture that was rounded to 8 bits needs damping. The picture is matplotlib's sample photograph.
"""

import numpy as np
from common import arguments
from matplotlib import cbook

from deltasum.files.fields.pictures import read_picture
from deltasum.plots.figure import save_figure
from deltasum.plots.inhibition import plot_pictures
from numeric import inhibition


def main() -> None:
    sample = cbook.get_sample_data("grace_hopper.jpg", asfileobj=False)
    chosen = arguments(__doc__)
    stride = 4 if chosen.quick else 2
    sharp = read_picture(sample).channels.mean(axis=0)[::stride, ::stride]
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
    save_figure(plot_pictures(pictures, [1] * len(pictures)), chosen.output / "deblurring.png")


if __name__ == "__main__":
    main()
