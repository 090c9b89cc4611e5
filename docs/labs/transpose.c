/* Transposes a matrix, and prints a checksum of the result. */
#include <stdio.h>

#define ROWS    64
#define COLUMNS 1024

/* They are volatile so that the compiler keeps the references in the order written. */
static _Alignas(4096) volatile unsigned from[ROWS][COLUMNS], to[COLUMNS][ROWS];

static void transpose(void)
{
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++)
            to[column][row] = from[row][column];
}

int main(void)
{
    for (int row = 0; row < ROWS; row++)
        for (int column = 0; column < COLUMNS; column++)
            from[row][column] = row * COLUMNS + column;

    transpose();

    unsigned sum = 0;
    for (int column = 0; column < COLUMNS; column++)
        for (int row = 0; row < ROWS; row++)
            sum = (sum ^ sum >> 15) * 16777619 + to[column][row];
    printf("checksum %08x\n", sum);
    return 0;
}
