/* The callee reads the member before unknown code has had a chance to fill it in. */
struct cursor { int row; };
struct view { struct cursor *cursor; };

void show_number(int number);

static void show_row(struct view *view)
{
    show_number(view->cursor->row);
}

void detach(struct view *view)
{
#ifndef FIXED
    view->cursor = 0;
#endif
    show_row(view); /* expect: null-dereference */
}
