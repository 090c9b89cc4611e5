/* Makes up a day's sales, then adds them up by customer and names the best one. */
#include <stdio.h>

#define SALES     9600
#define CUSTOMERS 1024

static struct sale {
    unsigned customer, amount;
    char note[120];
} sales[SALES];

static struct customer {
    unsigned total;
    char address[252];
} customers[CUSTOMERS];

int main(void)
{
    unsigned random = 1;
    for (int i = 0; i < SALES; i++) {
        random = random * 1664525 + 1013904223;
        sales[i].customer = (random >> 16) % CUSTOMERS;
        sales[i].amount = (random >> 8) % 100;
    }

    for (int i = 0; i < SALES; i++)
        customers[sales[i].customer].total += sales[i].amount;

    int best = 0;
    for (int i = 0; i < CUSTOMERS; i++)
        if (customers[i].total > customers[best].total)
            best = i;
    printf("customer %d spent %u\n", best, customers[best].total);
    return 0;
}
