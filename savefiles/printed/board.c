// The declarations of "board.c", printed by formatProgram.

struct post { // @structHeader "post board.c"
  string author;
#ifdef ANOTHER_BUILD
  mixed votes;
#endif
};

int id; // @fromBase "base.c" @isShadowed
string id;
mapping drafts; // @holds post
#ifdef ANOTHER_BUILD
mixed quorum;
#endif
