%token NUM
%left '+'
%%
sum : sum '+' sum  { $$ = $1 + $3; }
    | NUM
    ;
