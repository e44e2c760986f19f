#!/bin/sh
# Compiles each source into the current folder. With FRAGMENTS set, Clang writes its database entry too.
top=$(dirname "$0")
for source in "$top"/src/*; do
    "$CC" -I "$top/include" -DCHECKED=1 '-DSHOP="corner shop"' ${FRAGMENTS:+-MJ "${source##*/}.json"} -c "$source"
done
