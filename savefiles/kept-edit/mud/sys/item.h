struct item { string name; WEIGHT weight; };
