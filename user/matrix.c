/* C stores a matrix row after row. By rows, a page is visited once; by columns, once a column. */
#include "user/lib/workload.h"

enum order {
    BY_ROWS,
    BY_COLUMNS,
};

static uint32_t order = BY_ROWS, height = 81920, width = 16;

static uint32_t value_at(uint32_t row, uint32_t column)
{
    return row * width + column + 1;
}

/* The cells are volatile so that the compiler cannot exchange the loops. */
static void fill(volatile uint32_t cells[][width])
{
    if (order == BY_ROWS)
        for (uint32_t row = 0; row < height; row++)
            for (uint32_t column = 0; column < width; column++)
                cells[row][column] = value_at(row, column);
    else
        for (uint32_t column = 0; column < width; column++)
            for (uint32_t row = 0; row < height; row++)
                cells[row][column] = value_at(row, column);
}

static void check(volatile uint32_t cells[][width])
{
    for (uint32_t row = 0; row < height; row++)
        for (uint32_t column = 0; column < width; column++)
            if (cells[row][column] != value_at(row, column))
                fail("corrupt data in row %u, column %u: found %u, expected %u", row, column,
                     cells[row][column], value_at(row, column));
}

int main(int argc, char **argv)
{
    const uint32_t max_cells = MAX_PAGES * PAGE_WORDS;
    const char *const orders[] = {[BY_ROWS] = "rows", [BY_COLUMNS] = "columns", NULL};
    const struct parameter parameters[] = {
        {"order", &order, .meaning = "what the outer loop runs over", .choices = orders},
        {"height", &height, 1, max_cells, "rows"},
        {"width", &width, 1, max_cells, "columns; 1024 make a row one page"},
        {NULL},
    };
    parse_arguments(argv, "Fills a matrix of 4-byte numbers, then checks it by rows.", parameters);
    if (height > max_cells / width)
        usage_error("%u rows of %u are more than %u numbers", height, width, max_cells);

    struct cost start = cost_now();
    void *cells = allocate_pages(DIV_ROUND_UP(height * width, PAGE_WORDS));
    fill(cells);
    check(cells);
    report_success(&start);
    return 0;
}
