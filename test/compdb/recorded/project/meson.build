project('shop', 'c', 'cpp')
add_project_arguments('-DCHECKED=1', '-DSHOP="corner shop"', language: ['c', 'cpp'])
both_libraries('shop', 'src/till.c', 'src/pay out.c', 'src/audit.cpp', include_directories: 'include')
