#include "verdict/verdict.h"

const struct assumption_row verdict_table[ASSUMPTION_COUNT] = {
    [ASSUME_FAILURE] = {1, "an allocation fails"},
    [ASSUME_REPEAT] = {1, "a loop runs more than once"},
    [ASSUME_EMPTY_LOOP] = {1, "a loop runs no times, and the code tests for that"},
    [ASSUME_IDLE_LOOP] = {2, "a loop has not yet done what it is there for"},
    [ASSUME_OVERRUN] = {2, "a loop runs for more rounds than a buffer was made for"},
    [ASSUME_NO_CASE] = {2, "a value fits none of the cases that the code names"},
    [ASSUME_RETURN] = {2, "an error handler returns"},
    [ASSUME_NULL_ARGUMENT] = {2, "an argument is null where only the callee tests for that"},
    [ASSUME_UNTESTED] = {2, "a callee or a macro gives a bad value that this caller never tests"},
    [ASSUME_REFUSAL] = {2, "a callee or a macro declines an object without saying so"},
    [ASSUME_LAST_REFERENCE] = {2, "a count or a flag lets the object be released"},
    [ASSUME_LINE_UP] = {2, "two tests on related data go different ways"},
    [ASSUME_USE] = {2, "a callee uses a pointer that it may leave alone"},
    [ASSUME_BORROWING] = {2, "an unknown function does not keep a pointer to const"},
    [ASSUME_CHANGE] = {2, "unknown code changes a value between two tests"},
    [ASSUME_APART] = {2, "a store through another pointer misses the cell that holds this one"},
    [ASSUME_FORGOTTEN] = {2, "a value that phial does not follow suits the path"},
    [ASSUME_OTHER_CALLER] = {2, "a caller passes what none in the program does"},
    [ASSUME_PATH] = {2, "a path exists, though none was found within the budget"},
    [ASSUME_IMPOSSIBLE] = {LEVEL_SILENT, "a path exists, though every one tried is impossible"},
};

int verdict_level(assumption_set assumptions)
{
    int level = 1;
    for (int i = 0; i < ASSUMPTION_COUNT; i++)
        if ((assumptions & ASSUMPTION_BIT(i)) && verdict_table[i].level > level)
            level = verdict_table[i].level;
    return level;
}
