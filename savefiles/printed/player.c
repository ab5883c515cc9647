// The declarations of "player.c", printed by formatProgram. @fromBuilder @refusesUnknown

#undef MUDOS

struct item_2;
struct item;
struct weapon;

struct item_2 { // @structHeader "item std/thing.c"
  int worth; // @exactType int53
};

struct item { // @formerly gear @structHeader "item player.c"
  string name; // @required
  int mass; // @formerly weight @exactType int53 @memberDefault 1
  string mark; // @memberDefault "a\u0040b"
};

struct weapon (item) { // @structHeader "weapon player.c"
  float damage;
};

string id = "thing"; // @fromBase "std/thing.c"
struct item_2 coin; // @fromBase "std/thing.c"
int version; // @exactType int53 @lastMigration 2
int id;
string name = ""; // @required @exactType nonzero string
string title; // @formerly rank, "old title"
int level = 1; // @exactType int53
string guild = "warrior"; // @exactType nonzero <"warrior"|"mage">
mapping skills; // @exactType ([ string: int53* ])
mapping stats = ([]); // @exactType ([ nonzero string: float ])
mixed extra = 'null; // @exactType json
int|symbol age = 'null; // @exactType int53|null
int|symbol ghost = 'null; // @exactType int53|undefined
string|symbol motto = 'undefined; // @exactType string|null|undefined
mixed spell; // @exactType quoted_array
struct item held;
struct weapon wielded;
int seed = funcall(0); // @exactType int53
static nosave int idle; // @exactType int53
int MUDOS; // @exactType int53
