//! Untidy programs that between them have every construct.

pub const PLANS: &str = r#"


{include("a.asl",a)}
edge(a,b).  edge(b,c)  . !start.
near(X,Y):-edge(X,Y)|edge(Y,X).
far(X,Y):-not near(X,Y)&
		X\==Y.



@quick +!stop:true<-.print( "bye" );.stopMAS.
@slow[atomic,priority(2)]
+!start:ready<-
	?stock(S);-+stock(S- -1);!!rest;

	if(S>2){.print(many)}elif(S==0){-ready;}
	else{
	  for(.member(X,[1,2|T])){+ ~seen(X)[source(self)]}
	  while(busy){}
	};
	.
+!wide(Goods, Amount) : offer(Goods, Price) & Price < 10 <- .print("buying ", Amount, " of ", Goods); !pay.
-!start : tired &
  not(asleep|away) <- .findall(X,
seen(X)&X>1,
Xs
);::own(Xs); a::b(-X*2**3 mod 4).
{begin namespace(own,local)}
+!fork<-!a|&|(!b;!c)|||(!d;
!e); +< -1.
+!meta<-.add_plan({@p +!g:c<-a;b}); .f({+b;c}, {a:-b&c}, {}); .add_plan({+!h:c<-a;
b}).
{end}
+!guard<:done<-.wait(1).{
+noise<-!hide.
}"#;

pub const COMMENTS: &str = "
	/* A heading
	 * of two lines.\x20\x20
	 */
a(1).    // one
longer(2).// two
b(/* inline */1 /* too */,2).
+!g // why
  : c // when
<-
  // first
  x;   // then


  if (y) { // inside
  z
// last in the block
  } // after it
  else { w }
  // before the stop
  .
+!h <- x.
    // y.
 // About the next.
+!i.
// The end.";

pub const MODULE: &str = "Include: legs,arms
Interface: at(Cell),seen(X,Y)
BeliefUpdates:
{at(Old)}Arrive(New){not at(Old),at(New)}
{}Reset( ){}
Beliefs: wall(1). wall(2).
	free(X):-not(wall(X)),not (trap(X),armed),X-1> -2,
	  (a->b;\\+c),!.
	// old(1).
// What it wants.
Goals: at([1,2|T]) and rested,fed
Plans: a();[b();@env(go(),R)],m.B(x)&G(y)
PG-rules:
at(P)<-true|
{
if B(near(P))then{step()}else if !G(x) then skip else
{ run();
while B(tired)do{rest()} }
}
<-idle and
not busy|{skip}
PC-rules: go(X)<-true|walk(X)
hop()<-true|a();
b()
PR-rules: a();REST<-true|{b();REST}";

pub const NEWER_MODULE: &str = "include: a.2apl,lib/b.pl;
goals: a. b.
plans: +wet -dry(1); if(a)b();else{c();
d();}
prrules: a();REST;<-true|{while(B(x)&&G(y))
z();}";

pub const BELIEFS: &str = "% Paths
:-dynamic seen/1.
path(X,Y):-
        edge(X,Z),setof(A,B^f(A,B),L),lists:member(Z,L),Y is Z/ .5.
edge(a,'B c').";

pub const PROJECT: &str = r#"MAS shop
{

infrastructure:Local(pool,4)
environment : a.b.Env( 1,"x",
  [k,f(2)]
) at "host"
agents: till  ./src/till.asl[verbose = 2 ,beliefs="a"] # 2 ; // counts
  shopper buyer.asl agentArchClass x.Arch
  beliefBaseClass y.Base(1);
  //guard;
  boss [
  verbose=1
  ];
// Where to look.
aslSourcePath:"a";"b";
}
Jason never reads this"#;
