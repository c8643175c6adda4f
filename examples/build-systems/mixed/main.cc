// The same program with a main in C++.
#include "stack.h"

#include <iostream>
#include <memory>
#include <string>
#include <vector>

int main(int count, char **arguments)
{
    auto words = std::make_unique<std::vector<std::string>>(arguments + 1, arguments + count);
    stack *numbers = nullptr;
    try {
        for (const auto &word : *words)
            numbers = stack_push(numbers, std::stoi(word));
    } catch (const std::exception &) {
        std::cerr << "ignoring the rest, which is not a number\n";
    }
    while (numbers)
        std::cout << stack_pop(&numbers) << '\n';
}
