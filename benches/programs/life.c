/* Conway's Life on a 38 by 22 board, 20 generations from a random start. */
#include <stdio.h>

enum { HEIGHT = 22, WIDTH = 38 };
static int board[HEIGHT + 2][WIDTH + 2], next[HEIGHT + 2][WIDTH + 2];

static int generation(void) {
    int living = 0;
    for (int y = 1; y <= HEIGHT; y++)
        for (int x = 1; x <= WIDTH; x++) {
            int around = board[y - 1][x - 1] + board[y - 1][x] + board[y - 1][x + 1] +
                         board[y][x - 1] + board[y][x + 1] + board[y + 1][x - 1] +
                         board[y + 1][x] + board[y + 1][x + 1];
            next[y][x] = around == 3 || (around == 2 && board[y][x] == 1);
        }
    for (int y = 1; y <= HEIGHT; y++)
        for (int x = 1; x <= WIDTH; x++) living += board[y][x] = next[y][x];
    return living;
}

int main(void) {
    int repeats, seed = 4321, check = 0, living = 0;
    if (scanf("%d", &repeats) != 1) return 1;
    for (int r = 0; r < repeats; r++) {
        for (int y = 1; y <= HEIGHT; y++)
            for (int x = 1; x <= WIDTH; x++) {
                seed = seed * 171 % 30269;
                board[y][x] = seed < 11000;
            }
        for (int g = 0; g < 20; g++) living = generation();
        check = (check * 31 + living) % 99991;
    }
    printf("CHECK %d\n", check);
    return 0;
}
