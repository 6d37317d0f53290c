/* Sieve of Eratosthenes over 8191 odd numbers, with the flags in rows of 128. */
#include <stdio.h>

enum { ROWS = 64, COLUMNS = 128 };
static int flags[ROWS][COLUMNS];

static void strike_multiples(int row, int column, int prime) {
    for (;;) {
        row += prime / COLUMNS;
        column += prime % COLUMNS;
        if (column >= COLUMNS) column -= COLUMNS, row++;
        if (row >= ROWS) return;
        flags[row][column] = 0;
    }
}

int main(void) {
    int repeats, check = 0;
    if (scanf("%d", &repeats) != 1) return 1;
    for (int r = 0; r < repeats; r++) {
        int primes = 0, odd = 1;
        for (int i = 0; i < ROWS; i++)
            for (int j = 0; j < COLUMNS; j++) flags[i][j] = 1;
        flags[ROWS - 1][COLUMNS - 1] = 0;
        for (int i = 0; i < ROWS; i++)
            for (int j = 0; j < COLUMNS; j++) {
                odd += 2;
                if (!flags[i][j]) continue;
                strike_multiples(i, j, odd);
                primes++;
            }
        check += primes;
        if (check >= 30000) check -= 29989;
    }
    printf("CHECK %d\n", check);
    return 0;
}
