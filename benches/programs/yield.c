/* The yield of a 60-month lease by Newton's method. */
#include <stdio.h>

enum { MONTHS = 60 };
static double payment[MONTHS + 1];

static double improve(double yield) {
    double discount = 1 / (1 + yield), factor = 1, worth = -11500, slope = 0;
    for (int month = 1; month <= MONTHS; month++) {
        factor *= discount;
        double present = payment[month] * factor;
        worth += present;
        slope += month * present;
    }
    return yield + worth / (slope * discount);
}

int main(void) {
    int repeats, check = 0;
    if (scanf("%d", &repeats) != 1) return 1;
    for (int r = 0; r < repeats; r++) {
        for (int month = 1; month <= MONTHS; month++)
            payment[month] = 210.75 + (r % 7 + 1) * 12.5 + month * 1.35;
        double yield = 0.005;
        for (int k = 0; k < 8; k++) yield = improve(yield);
        check = (check * 31 + (int)(yield * 12000)) % 99991;
    }
    printf("CHECK %d\n", check);
    return 0;
}
