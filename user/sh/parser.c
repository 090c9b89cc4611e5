/*
 *     line     = { pipeline ( ";" | "&" | "&&" | "||" | newline ) }
 *     pipeline = command { "|" command }
 *     command  = { word | ( "<" | ">" | ">>" | "2>" | "2>>" ) word }
 *
 * In a word, '...' protects everything, "..." everything but $ and \, and \ the next character.
 */
#include "user/sh/shell.h"

struct parser {
    const char *text;
    struct pipeline *pipeline;
    size_t word_count, letter_count;
    const char *error;
};

static void reject(struct parser *p, const char *why)
{
    if (!p->error)
        p->error = why;
}

static bool accept(struct parser *p, const char *token)
{
    size_t length = strlen(token);
    if (strncmp(p->text, token, length) != 0)
        return false;
    p->text += length;
    return true;
}

static bool is_one_of(char c, const char *set)
{
    return c && strchr(set, c);
}

static void skip_blanks(struct parser *p)
{
    while (is_one_of(*p->text, " \t\r"))
        p->text++;
    if (*p->text == '#')
        while (*p->text && *p->text != '\n')
            p->text++;
}

static bool at_word(const struct parser *p)
{
    return *p->text && !is_one_of(*p->text, " \t\r\n;&|<>");
}

static void add_letter(struct parser *p, char c)
{
    if (p->letter_count == sizeof p->pipeline->letters)
        reject(p, "the command is too long");
    else
        p->pipeline->letters[p->letter_count++] = c;
}

static void add_number(struct parser *p, int number)
{
    char digits[12];
    format(digits, sizeof digits, "%d", number);
    for (const char *digit = digits; *digit; digit++)
        add_letter(p, *digit);
}

static char *parse_word(struct parser *p)
{
    char *word = p->pipeline->letters + p->letter_count;
    char quote = 0;
    while (quote ? *p->text : at_word(p)) {
        bool literal = quote == '\'';
        if (quote ? *p->text == quote : is_one_of(*p->text, "'\"")) {
            quote = quote ? '\0' : *p->text;
            p->text++;
        } else if (!literal && accept(p, "$?")) {
            add_number(p, last_status);
        } else if (!literal && accept(p, "$!")) {
            add_number(p, last_background_pid);
        } else if (!literal && accept(p, "$$")) {
            add_number(p, getpid());
        } else {
            if (!literal && *p->text == '\\')
                p->text += quote ? is_one_of(p->text[1], "\"\\$") : p->text[1] != '\0';
            add_letter(p, *p->text++);
        }
    }
    if (quote)
        reject(p, "a quote is not closed");
    add_letter(p, '\0');
    return word;
}

static bool parse_redirection(struct parser *p, struct command *command)
{
    int fd = accept(p, "<") ? STDIN : accept(p, ">") ? STDOUT : accept(p, "2>") ? STDERR : -1;
    if (fd < 0)
        return false;
    struct redirection *redirection = &command->redirections[fd];
    if (fd == STDIN)
        redirection->flags = O_RDONLY;
    else
        redirection->flags = O_WRONLY | O_CREAT | (accept(p, ">") ? O_APPEND : O_TRUNC);
    skip_blanks(p);
    if (!at_word(p))
        reject(p, "a file name must follow < and >");
    redirection->path = parse_word(p);
    return true;
}

/* Adds a stage to the pipeline, unless there is no command here. */
static bool parse_command(struct parser *p)
{
    struct pipeline *pipeline = p->pipeline;
    struct command command = {.argv = pipeline->words + p->word_count};
    size_t first_word = p->word_count, first_letter = p->letter_count;
    for (skip_blanks(p); !p->error; skip_blanks(p)) {
        if (parse_redirection(p, &command))
            continue;
        if (!at_word(p))
            break;
        if (p->word_count >= MAX_WORDS)
            reject(p, "the command has too many words");
        else
            pipeline->words[p->word_count++] = parse_word(p);
    }
    if (p->word_count == first_word) {
        if (p->letter_count > first_letter)
            reject(p, "a redirection needs a command");
        return false;
    }
    if (pipeline->stage_count == MAX_STAGES) {
        reject(p, "the pipeline has too many commands");
        return false;
    }
    pipeline->words[p->word_count++] = NULL;
    pipeline->stages[pipeline->stage_count++] = command;
    return true;
}

static enum ending parse_ending(struct parser *p)
{
    if (accept(p, "&&"))
        return IF_SUCCESS;
    if (accept(p, "||"))
        return IF_FAILURE;
    if (accept(p, "&"))
        return BACKGROUND;
    p->text += is_one_of(*p->text, ";\n");
    return THEN;
}

const char *parse_pipeline(const char **text, struct pipeline *pipeline)
{
    struct parser p = {.text = *text, .pipeline = pipeline};
    pipeline->stage_count = 0;
    if (!parse_command(&p) && is_one_of(*p.text, "&|"))
        reject(&p, "a command must come before & and |");
    while (!p.error && strncmp(p.text, "||", 2) != 0 && accept(&p, "|"))
        if (!parse_command(&p))
            reject(&p, "a command must follow |");
    pipeline->ending = parse_ending(&p);
    *text = p.text;
    return p.error;
}
