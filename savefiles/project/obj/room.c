class sign { string text; COUNT reads; }

string name;
class sign notice;
