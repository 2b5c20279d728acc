/* Internal: algebra on n x n matrices, where n is the number of variables. Results never share
 * memory with arguments. */
#ifndef GMSIM_SMALL_MATRICES_H
#define GMSIM_SMALL_MATRICES_H

#include <stddef.h>

/* y = M x */
void gmsim_matrix_apply(size_t n, const double *m, const double *x, double *y);

/* Replace a symmetric A by M A M'. `work` holds n * n numbers. */
void gmsim_matrix_congruence(size_t n, const double *m, double *a, double *work);

/* Replace a symmetric A by the diagonal matrix of its eigenvalues, V A V', and write V. */
void gmsim_matrix_diagonalize(size_t n, double *a, double *vectors);

/* Replace b by the solution of A x = b, for a positive definite A. Only A's lower triangle is read,
 * and its Cholesky factor is left there. */
void gmsim_matrix_solve(size_t n, double *a, double *b);

#endif
