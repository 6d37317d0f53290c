/* Rings and Sierpinski's triangle, point by point, then read back. Four pixels share a byte. */
#include <stdio.h>

enum { WIDTH = 320, HEIGHT = 200 };
static unsigned char screen[HEIGHT][WIDTH / 4];

static void set(unsigned x, unsigned y, int colour) {
    if (x >= WIDTH || y >= HEIGHT) return;
    int shift = 6 - x % 4 * 2;
    screen[y][x / 4] = (screen[y][x / 4] & ~(3 << shift)) | colour << shift;
}

static int point(unsigned x, unsigned y) { return screen[y][x / 4] >> (6 - x % 4 * 2) & 3; }

int main(void) {
    int repeats, seed = 1732, check = 0, u = 160, v = 0;
    if (scanf("%d", &repeats) != 1) return 1;
    for (int r = 0; r < repeats; r++) {
        int phase = r % 9 + 1, sum = 0;
        for (int y = 0; y < 60; y++)
            for (int x = 0; x < 80; x++) set(x, y, (x * x + y * y) / (40 + phase) & 3);
        for (int i = 0; i < 2000; i++) {
            seed = seed * 171 % 30269;
            int corner = seed % 3;
            u = (u + corner * 159) / 2;
            v = corner == 1 ? v / 2 : (v + 199) / 2;
            set(u, v, corner + 1);
        }
        for (int y = phase; y < HEIGHT; y += 9)
            for (int x = 0; x < WIDTH; x += 4) sum += point(x, y);
        check = (check * 31 + sum) % 99991;
    }
    printf("CHECK %d\n", check);
    return 0;
}
