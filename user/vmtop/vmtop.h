/* The parts of vmtop: view.c draws on screen.c, and controls.c acts on the keys. */
#pragma once

#include "user/lib/inspect.h"

#define ROWS    24
#define COLUMNS 80

/* A style is one colour and any of the flags. */
#define PLAIN         0
#define GREY          1
#define OWNER_COLOUR  2 /* the first of them */
#define OWNER_COLOURS 7
#define COLOUR_MASK   0x0f
#define BOLD          0x10
#define REVERSE       0x20

/* screen.c. A picture is drawn left to right and top to bottom; only what changed is sent. */
void screen_open(void);
void screen_close(void);
void screen_clear(void);
void screen_home(void);
void screen_put(uint8_t style, char c);
void screen_print(uint8_t style, const char *text, ...) PRINTF_LIKE(2, 3);
void screen_pad(int to); /* with blanks, up to that column */
void screen_end_line(void);

/* view.c. A `notice` that is not empty takes the place of the legend. */
void view_sample(void);
void view_draw(const char *notice);

/* controls.c. A key that cannot be obeyed leaves the reason in `notice`. */
void control(int key, char notice[MESSAGE_SIZE]);

/* load.c: a number of processes to watch. What goes wrong is told in `notice`. */
int load_size(void);
bool load_has(int pid);
uint32_t load_work_us(void); /* the time that jobs have spent computing so far; it wraps round */
void load_add(char notice[MESSAGE_SIZE]);
void load_renew(char notice[MESSAGE_SIZE]); /* replaces those that have finished */
void load_remove(void);
void load_stop(void);
