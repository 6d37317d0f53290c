/* 15 linear equations by Gaussian elimination. */
#include <math.h>
#include <stdio.h>

enum { M = 15 };
static double a[M + 1][M + 2], x[M + 1];

static void solve(void) {
    for (int k = 1; k < M; k++)
        for (int i = k + 1; i <= M; i++) {
            double factor = a[i][k] / a[k][k];
            for (int j = k + 1; j <= M + 1; j++) a[i][j] -= factor * a[k][j];
        }
    for (int i = M; i >= 1; i--) {
        double rest = a[i][M + 1];
        for (int j = i + 1; j <= M; j++) rest -= a[i][j] * x[j];
        x[i] = rest / a[i][i];
    }
}

int main(void) {
    int repeats, check = 0;
    if (scanf("%d", &repeats) != 1) return 1;
    for (int r = 0; r < repeats; r++) {
        int shift = r % 7 + 1;
        for (int i = 1; i <= M; i++) {
            for (int j = 1; j <= M; j++) a[i][j] = (double)(i - j + shift) / (i + j);
            a[i][i] += 9;
            a[i][M + 1] = i + shift;
        }
        solve();
        double size = 0;
        for (int i = 1; i <= M; i++) size += fabs(x[i]);
        check = (check * 31 + (int)(size * 1000)) % 99991;
    }
    printf("CHECK %d\n", check);
    return 0;
}
