cmake_minimum_required(VERSION 3.20)
project(example LANGUAGES C)

find_package(alfven 0.1 REQUIRED)

add_executable(example example.c)
target_link_libraries(example PRIVATE alfven::alfven)

add_executable(example_static example.c)
target_link_libraries(example_static PRIVATE alfven::static)
