/* Post 100 movements a repeat to a random file of 200 parts. */
#include <stdint.h>
#include <stdio.h>
#include <string.h>

enum { PARTS = 200 };
static struct __attribute__((packed)) {
    char description[20];
    int16_t quantity;
    float value;
    char last[6];
} record;
static FILE *file;

static int get(long part) {
    fseek(file, (part - 1) * (long)sizeof record, SEEK_SET);
    return fread(&record, sizeof record, 1, file) == 1;
}

static void put(long part) {
    fseek(file, (part - 1) * (long)sizeof record, SEEK_SET);
    fwrite(&record, sizeof record, 1, file);
}

int main(void) {
    int repeats, seed = 1414, check = 0;
    if (scanf("%d", &repeats) != 1 || !(file = fopen("STOCK.DAT", "w+b"))) return 1;
    for (int part = 1; part <= PARTS; part++) {
        snprintf(record.description, sizeof record.description, "PART %-14d", part);
        record.quantity = 100;
        memcpy(record.last, "NEW   ", 6);
        put(part);
    }
    for (int i = 0; i < repeats * 100; i++) {
        seed = seed * 171 % 30269;
        int part = seed % PARTS + 1, sold = seed / 1000 + 1;
        if (!get(part)) return 1;
        memcpy(record.last, record.quantity < sold ? "ORDER " : "SALE  ", 6);
        if (record.quantity < sold) record.quantity += 250;
        record.quantity -= sold;
        record.value += sold * part;
        if (record.value > 1000000) record.value -= 1000000;
        put(part);
    }
    for (int part = 1; part <= PARTS; part++) {
        if (!get(part)) return 1;
        check = (check * 31 + record.quantity + (int)record.value + record.last[0]) % 99991;
    }
    fclose(file);
    remove("STOCK.DAT");
    printf("CHECK %d\n", check);
    return 0;
}
