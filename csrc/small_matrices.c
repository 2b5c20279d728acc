#include "small_matrices.h"

#include <math.h>

#define MOST_SWEEPS 50

static double dot(size_t n, const double *a, const double *b) {
    double sum = 0;
    for (size_t k = 0; k < n; k++) sum += a[k] * b[k];
    return sum;
}

void gmsim_matrix_apply(size_t n, const double *m, const double *x, double *y) {
    for (size_t i = 0; i < n; i++) y[i] = dot(n, m + i * n, x);
}

void gmsim_matrix_congruence(size_t n, const double *m, double *a, double *work) {
    for (size_t i = 0; i < n; i++) gmsim_matrix_apply(n, a, m + i * n, work + i * n);
    for (size_t i = 0; i < n; i++)
        for (size_t j = 0; j <= i; j++)
            a[i * n + j] = a[j * n + i] = dot(n, work + i * n, m + j * n);
}

static void rotate(size_t n, double *a, double *b, size_t stride, double angle) {
    const double c = cos(angle), s = sin(angle);
    for (size_t k = 0; k < n * stride; k += stride) {
        const double x = a[k], y = b[k];
        a[k] = c * x - s * y;
        b[k] = s * x + c * y;
    }
}

/* Jacobi's method: each rotation clears one entry. */
void gmsim_matrix_diagonalize(size_t n, double *a, double *vectors) {
    for (size_t i = 0; i < n * n; i++) vectors[i] = i % (n + 1) == 0;
    for (int sweep = 0, rotated = 1; sweep < MOST_SWEEPS && rotated; sweep++) {
        rotated = 0;
        for (size_t p = 0; p < n; p++)
            for (size_t q = p + 1; q < n; q++) {
                const double pp = a[p * n + p], qq = a[q * n + q], pq = a[p * n + q];
                if (fabs(pq) > 1e-18 * (fabs(pp) + fabs(qq))) {
                    const double angle = atan2(qq < pp ? -2 * pq : 2 * pq, fabs(qq - pp)) / 2;
                    rotate(n, a + p * n, a + q * n, 1, angle);
                    rotate(n, a + p, a + q, n, angle);
                    rotate(n, vectors + p * n, vectors + q * n, 1, angle);
                    rotated = 1;
                }
                a[p * n + q] = a[q * n + p] = 0;
            }
    }
}

void gmsim_matrix_solve(size_t n, double *a, double *b) {
    for (size_t i = 0; i < n; i++) {
        double *row = a + i * n;
        for (size_t j = 0; j <= i; j++) {
            double rest = row[j];
            for (size_t k = 0; k < j; k++) rest -= row[k] * a[j * n + k];
            row[j] = j < i ? rest / a[j * n + j] : sqrt(rest);
        }
        for (size_t k = 0; k < i; k++) b[i] -= row[k] * b[k];
        b[i] /= row[i];
    }
    for (size_t i = n; i-- > 0;) {
        b[i] /= a[i * n + i];
        for (size_t k = 0; k < i; k++) b[k] -= a[i * n + k] * b[i];
    }
}
