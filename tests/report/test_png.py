import io

import numpy as np
import pytest
from PIL import Image

from pygmsim.report import png


@pytest.mark.parametrize("shape", [(1, 1), (7, 300), (300, 7)])
def test_pillow_reads_back_the_pixels_and_their_size(shape):
    pixels = np.random.default_rng(0).integers(256, size=(*shape, 4), dtype=np.uint8)
    content = png.encoded(pixels, 160)
    Image.open(io.BytesIO(content)).verify()
    image = Image.open(io.BytesIO(content))
    np.testing.assert_array_equal(image, pixels[..., :3])
    assert image.info["dpi"] == pytest.approx((160, 160), abs=0.02)
