/* A stiffening spring with friction, by Runge-Kutta in double precision. */
#include <stdio.h>

static const double STEP = 0.02, STIFFENING = 0.3, FRICTION = 0.05;

static double pull(double x, double v) { return -x - STIFFENING * x * x * x - FRICTION * v; }

int main(void) {
    int repeats, check = 0;
    if (scanf("%d", &repeats) != 1) return 1;
    for (int r = 0; r < repeats; r++) {
        double x = 1 + (r % 7 + 1) / 8.0, v = 0;
        for (int i = 0; i < 500; i++) {
            double a1 = pull(x, v), v2 = v + STEP * a1 / 2;
            double a2 = pull(x + STEP * v / 2, v2), v3 = v + STEP * a2 / 2;
            double a3 = pull(x + STEP * v2 / 2, v3), v4 = v + STEP * a3;
            double a4 = pull(x + STEP * v3, v4);
            x += STEP * (v + 2 * v2 + 2 * v3 + v4) / 6;
            v += STEP * (a1 + 2 * a2 + 2 * a3 + a4) / 6;
        }
        check = (check * 31 + (int)((x * x + v * v) * 10000)) % 99991;
    }
    printf("CHECK %d\n", check);
    return 0;
}
