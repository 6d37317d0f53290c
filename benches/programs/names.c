/* Shell sort of 300 made-up names. */
#include <stdio.h>
#include <string.h>

enum { NAMES = 300 };
static const char *syllables[16] = {
    "AL", "BER", "CAS", "DEN", "EL", "FORD", "GAR", "HAM",
    "ING", "KIN", "LEY", "MOR", "NOR", "SON", "TON", "WICK",
};
static char storage[NAMES][16], *names[NAMES];

static void sort(void) {
    for (int gap = NAMES / 2; gap > 0; gap /= 2)
        for (int i = gap; i < NAMES; i++)
            for (int j = i - gap; j >= 0 && strcmp(names[j], names[j + gap]) > 0; j -= gap) {
                char *kept = names[j];
                names[j] = names[j + gap];
                names[j + gap] = kept;
            }
}

int main(void) {
    int repeats, seed = 3141, check = 0;
    if (scanf("%d", &repeats) != 1) return 1;
    for (int r = 0; r < repeats; r++) {
        for (int i = 0; i < NAMES; i++) {
            seed = seed * 171 % 30269;
            names[i] = strcpy(storage[i], syllables[seed % 16]);
            strcat(names[i], syllables[seed / 16 % 16]);
            strcat(names[i], syllables[seed / 256 % 16]);
        }
        sort();
        int sum = 0;
        for (int i = 0; i < NAMES; i += 7) {
            int length = (int)strlen(names[i]);
            sum += (i + 1) * length + names[i][length - 1];
        }
        check = (check * 31 + sum) % 99991;
    }
    printf("CHECK %d\n", check);
    return 0;
}
