/* Blackjack, 100 hands a repeat. */
#include <stdio.h>

struct hand { int score, aces; };
static int deck[52], dealt = 52, seed = 2718;

static void shuffle(void) {
    for (int i = 52; i >= 2; i--) {
        seed = seed * 171 % 30269;
        int j = seed % i, kept = deck[i - 1];
        deck[i - 1] = deck[j];
        deck[j] = kept;
    }
    dealt = 0;
}

static int deal(void) {
    if (dealt > 40) shuffle();
    int card = deck[dealt++];
    return card > 10 ? 10 : card;
}

static void add(struct hand *hand, int card) {
    if (card == 1) hand->aces++, hand->score += 10;
    hand->score += card;
    if (hand->score > 21 && hand->aces > 0) hand->aces--, hand->score -= 10;
}

static void draw_until(struct hand *hand, int enough) {
    do add(hand, deal());
    while (hand->score < enough);
}

static int winnings(void) {
    struct hand player = {0, 0}, dealer = {0, 0};
    int shown = deal();
    draw_until(&player, shown > 1 && shown < 7 ? 13 : 17);
    if (player.score > 21) return -2;
    add(&dealer, shown);
    draw_until(&dealer, 17);
    if (dealer.score > 21 || player.score > dealer.score) return player.score == 21 ? 3 : 2;
    return player.score == dealer.score ? 0 : -2;
}

int main(void) {
    int repeats, check = 0;
    if (scanf("%d", &repeats) != 1) return 1;
    for (int i = 0; i < 52; i++) deck[i] = i % 13 + 1;
    for (int r = 0; r < repeats; r++) {
        int money = 1000;
        for (int game = 0; game < 100; game++) money += winnings();
        check = (check * 31 + money) % 99991;
    }
    printf("CHECK %d\n", check);
    return 0;
}
