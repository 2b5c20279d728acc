/* Internal: compiles every kernel over the including file's singles, into SINGLES_TABLE. */
#include "fft_singles.h"
#include "series_singles.h"

const gmsim_singles SINGLES_TABLE = {
    .combine = combine,
    .multiply = multiply,
    .add_squares = add_squares,
    .line = line,
    .exponential = exponential,
    .sum = sum,
    .dot = dot,
    .peak = peak,
    .shake = shake,
    .transform_columns = transform_columns,
    .transform = transform,
    .invert = invert,
};
