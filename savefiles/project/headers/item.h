struct item { string name; COUNT weight; };
