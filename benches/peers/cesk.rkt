#lang racket/base
;; A CESK machine in PLT Redex, stepped through fib or loop: `racket cesk.rkt fib 14`.
;; Prints the result, the steps and the seconds, as JSON. It keeps no history.
;;
;; Only assignable variables have cells, as in stepscope's RFAE and B, so the store stays small.

(require json racket/match redex/reduction-semantics)

(define-language L
  (e ::= integer x (op e e) (if e e e) (call e e) (def x x e e) (var x e e) (set x e) (seq e e) (while e e))
  (op ::= + <)
  (x ::= variable-not-otherwise-mentioned)
  (v ::= integer boolean (closure x x any any)))

;; Environments and stores are association lists. Parts that a rule only passes on are matched as `any`, since
;; Redex would otherwise check the whole state against the grammar at every step.
(define (look key pairs) (cadr (assq key pairs)))
(define (update store address value)
  (for/list ([cell store]) (if (eqv? (car cell) address) (list address value) cell)))
(define (fetch name env store)
  (match (look name env)
    [`(cell ,address) (look address store)]
    [value value]))

(define step
  (reduction-relation
   L
   (--> (eval integer any_E any_S any_K) (return integer any_S any_K) num)
   (--> (eval x any_E any_S any_K) (return ,(fetch (term x) (term any_E) (term any_S)) any_S any_K) name)
   (--> (eval (op any_1 any_2) any_E any_S any_K) (eval any_1 any_E any_S (left op any_2 any_E any_K)) left)
   (--> (return any_v any_S (left op any_2 any_E any_K)) (eval any_2 any_E any_S (right op any_v any_K)) right)
   (--> (return integer_2 any_S (right + integer_1 any_K))
        (return ,(+ (term integer_1) (term integer_2)) any_S any_K) add)
   (--> (return integer_2 any_S (right < integer_1 any_K))
        (return ,(< (term integer_1) (term integer_2)) any_S any_K) less)
   (--> (eval (if any_0 any_1 any_2) any_E any_S any_K) (eval any_0 any_E any_S (test any_1 any_2 any_E any_K)) if)
   (--> (return #t any_S (test any_1 any_2 any_E any_K)) (eval any_1 any_E any_S any_K) if-true)
   (--> (return #f any_S (test any_1 any_2 any_E any_K)) (eval any_2 any_E any_S any_K) if-false)
   (--> (eval (def x_f x any_body any_rest) any_E any_S any_K)
        (eval any_rest ((x_f (closure x_f x any_body any_E)) ,@(term any_E)) any_S any_K) def)
   (--> (eval (call any_f any_a) any_E any_S any_K) (eval any_f any_E any_S (callee any_a any_E any_K)) callee)
   (--> (return any_v any_S (callee any_a any_E any_K)) (eval any_a any_E any_S (argument any_v any_K)) argument)
   (--> (return any_v any_S (argument (name v_f (closure x_f x any_body any_E)) any_K))
        (eval any_body ((x any_v) (x_f v_f) ,@(term any_E)) any_S any_K) apply)
   (--> (eval (var x any_1 any_2) any_E any_S any_K) (eval any_1 any_E any_S (bind x any_2 any_E any_K)) var)
   (--> (return any_v any_S (bind x any_2 any_E any_K))
        (eval any_2 ((x (cell natural)) ,@(term any_E)) ((natural any_v) ,@(term any_S)) any_K)
        (where natural ,(length (term any_S)))
        bind)
   (--> (eval (set x any_1) any_E any_S any_K)
        (eval any_1 any_E any_S (write ,(cadr (look (term x) (term any_E))) any_K)) set)
   (--> (return any_v any_S (write natural any_K))
        (return any_v ,(update (term any_S) (term natural) (term any_v)) any_K) write)
   (--> (eval (seq any_1 any_2) any_E any_S any_K) (eval any_1 any_E any_S (then any_2 any_E any_K)) seq)
   (--> (return any_v any_S (then any_2 any_E any_K)) (eval any_2 any_E any_S any_K) then)
   (--> (eval (while any_1 any_2) any_E any_S any_K)
        (eval (if any_1 (seq any_2 (while any_1 any_2)) 0) any_E any_S any_K) while)))

(define (program algorithm size)
  (match algorithm
    ["fib" `(def fib n (if (< n 2) n (+ (call fib (+ n -1)) (call fib (+ n -2)))) (call fib ,size))]
    ["loop" `(var i 0 (var sum 0 (seq (while (< i ,size) (seq (set sum (+ sum i)) (set i (+ i 1)))) sum)))]))

(module+ main
  (match-define (vector algorithm size) (current-command-line-arguments))
  (define expression (program algorithm (string->number size)))
  (unless (redex-match? L e expression) (error 'cesk "not a program"))
  (define start (current-inexact-milliseconds))
  (let run ([state `(eval ,expression () () halt)] [steps 0])
    (match* (state (apply-reduction-relation step state))
      [(_ (list next)) (run next (add1 steps))]
      [(`(return ,value ,_ halt) '())
       (write-json (hasheq 'value (number->string value)
                           'steps steps
                           'seconds (/ (- (current-inexact-milliseconds) start) 1000)))
       (newline)])))
