/* Tally 2000 sales by part number in a hash table. */
#include <stdio.h>

enum { SLOTS = 1009 };
static int part[SLOTS], quantity[SLOTS], collisions;

static int slot_of(int number) {
    int slot = number / 16 % SLOTS;
    while (part[slot] != number && part[slot] != 0) {
        collisions++;
        if (++slot == SLOTS) slot = 0;
    }
    part[slot] = number;
    return slot;
}

int main(void) {
    int repeats, seed = 1618, check = 0;
    if (scanf("%d", &repeats) != 1) return 1;
    for (int r = 0; r < repeats; r++) {
        for (int i = 0; i < SLOTS; i++) part[i] = quantity[i] = 0;
        collisions = 0;
        for (int sale = 0; sale < 2000; sale++) {
            seed = seed * 171 % 30269;
            quantity[slot_of(seed / 43 * 37 + 1)] += seed % 8;
        }
        int most = 0, best = 0;
        for (int i = 0; i < SLOTS; i++)
            if (quantity[i] > most) most = quantity[i], best = i;
        check = (check * 31 + collisions + most + part[best]) % 99991;
    }
    printf("CHECK %d\n", check);
    return 0;
}
