/* Unit tests of lib/, built for the host with sanitizers. The argument names the one to run. */
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "lib/format.h"
#include "lib/list.h"
#include "lib/random.h"
#include "lib/tree.h"

/* lib/string.c is compiled under these names, so that the host's functions can judge it. */
void *our_memset(void *to, int byte, size_t size);
void *our_memcpy(void *to, const void *from, size_t size);
void *our_memmove(void *to, const void *from, size_t size);
int our_memcmp(const void *left, const void *right, size_t size);
size_t our_strlen(const char *text);
int our_strcmp(const char *left, const char *right);
int our_strncmp(const char *left, const char *right, size_t size);
char *our_strchr(const char *text, int wanted);

static int checks;

static void check(bool holds, const char *what, int line)
{
    checks++;
    if (!holds) {
        fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, line, what);
        exit(1);
    }
}

#define CHECK(condition) check(condition, #condition, __LINE__)

#define CHECK_LIKE_PRINTF(...)                                                   \
    do {                                                                         \
        char ours[128], hosts[128];                                              \
        size_t length = format(ours, sizeof ours, __VA_ARGS__);                  \
        snprintf(hosts, sizeof hosts, __VA_ARGS__);                              \
        check(!strcmp(ours, hosts) && length == strlen(hosts), hosts, __LINE__); \
    } while (0)

static void test_format(void)
{
    const int numbers[] = {0, 1, -1, 9, 10, -42, 4096, INT_MAX, INT_MIN};
    for (size_t i = 0; i < COUNT_OF(numbers); i++) {
        int n = numbers[i];
        CHECK_LIKE_PRINTF("%d|%6i|%-6d|%06d|%*d", n, n, n, n, 4, n);
        CHECK_LIKE_PRINTF("%u|%x|%08x|%-9x|", n, n, n, n);
    }
    CHECK_LIKE_PRINTF("%lld %lld %llu %llx", LLONG_MIN, LLONG_MAX, ULLONG_MAX, ULLONG_MAX);
    CHECK_LIKE_PRINTF("%ld %lu %zu %p", LONG_MIN, ULONG_MAX, SIZE_MAX, (void *)&checks);
    CHECK_LIKE_PRINTF("[%s][%6s][%-6s][%.2s][%.*s][%.0s]", "", "page", "page", "page", 9, "a", "b");
    CHECK_LIKE_PRINTF("%c%3c%-3c| 100%%", 'a', 'b', 'c');
    const char unterminated[] = {'a', 'b'};
    CHECK_LIKE_PRINTF("%.2s", unterminated);
}

/* The buffers come from the heap at their exact sizes, so a byte too many is caught. */
static void test_format_cuts(void)
{
    const char *whole = "frame 1234";
    for (size_t size = 1; size < 16; size++) {
        char *buffer = malloc(size);
        size_t kept = MIN(size - 1, strlen(whole));
        CHECK(format(buffer, size, "frame %d", 1234) == kept);
        CHECK(strlen(buffer) == kept && !strncmp(buffer, whole, kept));
        format(buffer, size, "frame");
        format_append(buffer, size, " %d", 1234);
        CHECK(strlen(buffer) == kept && !strncmp(buffer, whole, kept));
        free(buffer);
    }
    CHECK(format(NULL, 0, "nothing") == 0);
}

static int sign(int value)
{
    return (value > 0) - (value < 0);
}

/* Every alignment, overlap and tail length, with the bytes around them compared too. */
static void test_memory(void)
{
    uint8_t ours[48], hosts[48], source[48];
    uint32_t seed = 1;
    for (size_t to = 0; to < 12; to++)
        for (size_t from = 0; from < 12; from++)
            for (size_t size = 0; size < 24; size++) {
                for (size_t i = 0; i < sizeof ours; i++)
                    ours[i] = hosts[i] = random_next(&seed), source[i] = random_next(&seed);
                CHECK(sign(our_memcmp(ours + to, source + from, size)) ==
                      sign(memcmp(ours + to, source + from, size)));
                CHECK(our_memmove(ours + to, ours + from, size) == ours + to);
                memmove(hosts + to, hosts + from, size);
                CHECK(!memcmp(ours, hosts, sizeof ours));
                CHECK(our_memcpy(ours + to, source + from, size) == ours + to);
                memcpy(hosts + to, source + from, size);
                CHECK(!memcmp(ours, hosts, sizeof ours));
                int byte = (int)random_next(&seed);
                CHECK(our_memset(ours + to, byte, size) == ours + to);
                memset(hosts + to, byte, size);
                CHECK(!memcmp(ours, hosts, sizeof ours) && !our_memcmp(ours, hosts, sizeof ours));
            }
}

static void test_strings(void)
{
    const char *words[] = {"", "a", "ab", "abc", "abd", "b", "\xff", "a\x80"};
    for (size_t i = 0; i < COUNT_OF(words); i++) {
        const char *a = words[i];
        CHECK(our_strlen(a) == strlen(a));
        for (int c = 0; c < 256; c++)
            CHECK(our_strchr(a, c) == strchr(a, c));
        for (size_t j = 0; j < COUNT_OF(words); j++) {
            CHECK(sign(our_strcmp(a, words[j])) == sign(strcmp(a, words[j])));
            for (size_t size = 0; size < 5; size++)
                CHECK(sign(our_strncmp(a, words[j], size)) == sign(strncmp(a, words[j], size)));
        }
    }
}

struct letter {
    char name;
    struct list link;
};

/* Whether the list spells `word`, and its links agree in both directions. */
static bool spells(struct list *head, const char *word)
{
    list_for_each(letter, head, struct letter, link)
        if (letter->name != *word++ || letter->link.next->prev != &letter->link ||
            letter->link.prev->next != &letter->link)
            return false;
    return !*word;
}

static void test_list(void)
{
    struct list head = LIST_INIT(head);
    struct letter a = {'a'}, b = {'b'}, c = {'c'}, d = {'d'};
    CHECK(list_empty(&head) && spells(&head, ""));
    list_push_back(&head, &b.link);
    list_push_back(&head, &d.link);
    list_push_front(&head, &a.link);
    list_insert_before(&d.link, &c.link);
    CHECK(!list_empty(&head) && spells(&head, "abcd"));
    CHECK(list_first(&head, struct letter, link) == &a);
    CHECK(list_last(&head, struct letter, link) == &d);
    list_remove(&b.link);
    CHECK(list_empty(&b.link) && spells(&head, "acd"));
    list_remove(&b.link);
    CHECK(spells(&head, "acd"));
    list_for_each_safe(letter, &head, struct letter, link)
        if (letter != &c)
            list_remove(&letter->link);
    CHECK(spells(&head, "c"));
}

static void test_random(void)
{
    enum {
        BINS = 10,
        DRAWS = 100000
    };
    int bins[BINS] = {0};
    uint32_t state = 0, twin = 0, other = 1;
    for (int i = 0; i < DRAWS; i++) {
        uint32_t value = random_below(&state, BINS);
        CHECK(value < BINS && value == random_below(&twin, BINS));
        bins[value]++;
    }
    for (int i = 0; i < BINS; i++)
        CHECK(abs(bins[i] - DRAWS / BINS) < 400); /* over 4 standard deviations */
    state = 0;
    CHECK(random_next(&state) != random_next(&other));
}

static void test_rounding(void)
{
    CHECK(ROUND_DOWN(2 * PAGE_SIZE - 1, PAGE_SIZE) == PAGE_SIZE);
    CHECK(ROUND_UP(PAGE_SIZE, PAGE_SIZE) == PAGE_SIZE);
    CHECK(ROUND_UP(PAGE_SIZE + 1, PAGE_SIZE) == 2 * PAGE_SIZE);
    CHECK(DIV_ROUND_UP(0, 3) == 0 && DIV_ROUND_UP(6, 3) == 2 && DIV_ROUND_UP(7, 3) == 3);
}

/* Checks every node's links, balance and summary. */
static void check_subtree(const struct tree_node *node, const struct tree_node *parent)
{
    static const struct tree_node none;
    const struct tree_node *left = node->child[TREE_LEFT], *right = node->child[TREE_RIGHT];
    if (left)
        check_subtree(left, node);
    if (right)
        check_subtree(right, node);
    left = left ? left : &none;
    right = right ? right : &none;
    CHECK(node->parent == parent && abs((int)left->height - (int)right->height) <= 1);
    CHECK(node->height == 1 + MAX(left->height, right->height));
    CHECK(node->heaviest == MAX(node->weight, MAX(left->heaviest, right->heaviest)));
}

/* The sequence is those of the nodes that are in the tree, in the order of the array. */
#define NODES 200
static struct tree_node nodes[NODES];
static bool in_tree[NODES];

static struct tree_node *first_from(uint32_t index, uint32_t weight)
{
    for (; index < NODES; index++)
        if (in_tree[index] && nodes[index].weight >= weight)
            return &nodes[index];
    return NULL;
}

static void check_tree(const struct tree *tree, uint32_t weight)
{
    if (tree->root)
        check_subtree(tree->root, NULL);
    struct tree_node *previous = NULL;
    for (uint32_t i = 0; i < NODES; i++) {
        if (!in_tree[i])
            continue;
        CHECK(tree_next(tree, previous) == &nodes[i] && tree_previous(tree, &nodes[i]) == previous);
        CHECK(tree_find_heavy(&nodes[i], weight) == first_from(i, weight));
        previous = &nodes[i];
    }
    CHECK(!tree_next(tree, previous) && tree_previous(tree, NULL) == previous);
}

static void test_tree(void)
{
    struct tree tree = {0};
    uint32_t state = 1;
    /* It is filled in order and emptied in order, and then changed at random. */
    for (uint32_t step = 0; step < 5000; step++) {
        bool in_order = step < 2 * NODES;
        uint32_t i = (in_order ? step : random_next(&state)) % NODES;
        uint32_t weight = random_next(&state) % 100;
        if (!in_tree[i]) {
            tree_insert_before(&tree, first_from(i, 0), &nodes[i], weight);
            in_tree[i] = true;
        } else if (in_order || random_next(&state) % 2) {
            tree_remove(&tree, &nodes[i]);
            in_tree[i] = false;
        } else {
            tree_set_weight(&nodes[i], weight);
        }
        check_tree(&tree, random_next(&state) % 102);
    }
}

static const struct {
    const char *name;
    void (*run)(void);
} tests[] = {
    {"format", test_format},     {"format-cuts", test_format_cuts},
    {"memory", test_memory},     {"strings", test_strings},
    {"list", test_list},         {"random", test_random},
    {"rounding", test_rounding}, {"tree", test_tree},
};

int main(int argc, char **argv)
{
    for (size_t i = 0; i < COUNT_OF(tests); i++)
        if (argc == 2 && !strcmp(argv[1], tests[i].name))
            tests[i].run();
    printf("%d checks\n", checks);
    return checks == 0;
}
